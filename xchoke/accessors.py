from typing import Any
import xarray as xr
from xchoke.model import _operators as o, _steps as s
@xr.register_dataset_accessor("choke")
class A:
    def __init__(self, d): self.d=d
    def solve(self,c,**k): return o.solve(self.d,c,k)
    def scenarios(self,c=None,**k): return o.scenarios(self.d,c,k)
    def lattice(self,c=None,**k): return o.lattice(self.d,c,k)
    def diagnostics(self,c=None,**k): return o.diagnostics(self.d,c,k)
    def exposure(self,c=None,**k): return o.exposure(self.d,c,k)
    def standing_orders(self,c=None,**k): return s.standing_orders(self.d,c,k)
    def disruption(self,c=None,**k): return s.disruption(self.d,c,k)
    def incidence(self): return s.incidence(self.d)
