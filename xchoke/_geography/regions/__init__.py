"""The paper's geography: routes between 14 regions."""
