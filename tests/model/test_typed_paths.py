"""A closure path from a file, as people type it."""

import datetime

import pandas as pd
import pytest

import xchoke

SPRING = [("2026-03-01", 31, 0.5), ("2026-04-01", 30, 0.25), ("2026-05-01", 31, 1.0)]


@pytest.fixture
def read(tmp_path):
    def read(text, chokepoint="suez", **options):
        (file := tmp_path / "mine.csv").write_bytes(text.encode())
        return xchoke.read_path(file, chokepoint, **options)

    return read


def periods(path):
    return list(zip(path.time.dt.strftime("%Y-%m-%d").values, path.days.values, path.values.tolist(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "date,severity\n2026-03,0.5\n2026-04,0.25\n2026-05,1\n",
        "March 2026,50%\nApril 2026,25 %\nMay 2026,100%",
        "\ufeffGuess, 2026\r\n\r\nMonth;Share;Note\r\nMay-26;1;shut\r\n;;\r\nMar-26;0,5;\r\nApr-26;0,25;\r\nSource:;me",
        "Month,Severity (%),Reason for closure\n2026M03,50,war\n2026M04,25,\n2026M05,100,mines\n",
        "date,stopped\n,%\n2026-03-31,50\n2026-04-30,25\n2026-05-31,100\n",
        ",Suez Canal\n1 Mar 2026,.5\n1 Apr 2026,.25\n1 May 2026,1\n",
        "id\tmonth\tyear\tseverity\n1\t3\t2026\t0.5\n2\t4\t2026\t0.25\n3\tMay\t2026\t1\n",
        "from,to,severity\n01/03/2026,31/03/2026,0.5\n01/04/2026,01/05/2026,0.25\n01/05/2026,May 2026,1\n",
        "start,length,suez_severity\n2026-03-01,1 month,0.5\n2026-04-01,30,0.25\n2026-05-01,31 days,1\n",
        "2026-03,suez,0.5\n2026-04,Suez Canal,0.25\n2026-05,suez,1\n2026-05,hormuz,0.1\n",
    ],
)
def test_each_way_of_typing_gives_the_same_path(read, text):
    path = read(text)
    assert (periods(path), path.chokepoint.item()) == (SPRING, "suez")


def test_a_workbook_holds_dates_and_percentages_as_numbers(tmp_path):
    rows = [[datetime.date(2026, month, 1), share] for month, share in ((3, 0.5), (4, 0.25), (5, 1))]
    pd.DataFrame(rows, columns=["Month", "Severity (%)"]).to_excel(file := tmp_path / "mine.xlsx", index=False)
    with pytest.warns(xchoke.DataWarning, match="0.5 is read as 50%"):
        assert periods(xchoke.read_path(file, "suez")) == SPRING


@pytest.mark.parametrize(
    ("text", "days", "last"),
    [
        ("2026-03,0.5", [31], "1 March 2026 to 31 March 2026"),
        ("2026-03,0.5\n2026-06,0.2", [92, 30], "1 June 2026 to 30 June 2026"),
        ("2026-03-10,0.5\n2026-04-20,0.2", [41, 11], "20 April 2026 to 30 April 2026"),
        ("2026-03-02,0.5\n2026-03-09,0.2", [7, 7], "9 March 2026 to 15 March 2026"),
        ("Q1 2026,0.5\n2026-Q2,0.2", [90, 91], "1 April 2026 to 30 June 2026"),
        ("date,weeks,severity\n2026-03-02,6,0.5", [42], "2 March 2026 to 12 April 2026"),
    ],
)
def test_how_long_the_last_row_lasts_is_said(read, text, days, last):
    path = read(text)
    assert path.days.values.tolist() == days
    assert f"The last row lasts from {last}." in path.note


def test_gates_keep_their_own_dates_and_are_open_between_rows(read):
    rows = "suez,2026-03-01,2026-03-10,50%\nStrait of Hormuz,2026-03-06,2026-03-15,1\nsuez,2026-03-21,2026-03-22,.2"
    path = read(f"Gate,Start,End,Severity\n{rows}", None)
    assert path.chokepoint.values.tolist() == ["suez", "hormuz"]
    assert path.days.values.tolist() == [5, 5, 5, 5, 2]
    assert path.values.tolist() == [[0.5, 0], [0.5, 1], [0, 1], [0, 0], [0.2, 0]]
    wide = read("month,Suez (%),blockade:Taiwan\n2026-03,50,0.1", None)
    assert wide.isel(time=0).to_series().to_dict() == {"suez": 0.5, "blockade:Taiwan": 0.1}


def test_the_order_of_day_and_month_is_asked_for_and_not_guessed(read):
    text = "01/03/2026,0.5\n01/04/2026,0.25\n01/05/2026,1"
    with pytest.raises(xchoke.ParameterError, match=r"line 1: the date order is ambiguous.*--dayfirst"):
        read(text)
    assert periods(read(text, dayfirst=True)) == SPRING
    assert periods(read(text, dayfirst=False))[0] == ("2026-01-03", 1, 0.5)


def test_figures_that_are_not_read_are_named(read):
    with pytest.warns(xchoke.DataWarning, match="under 'oil price' were not read"):
        assert periods(read("date,oil price,severity\n2026-03,120,0.5")) == SPRING[:1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,severity\n2026-03,50", r"line 2: .* not 50\. For 50%, write the sign"),
        ("date,severity\n2026-03,-20%", "from 0 to 1 or 100%, not -20%"),
        ("date,severity\n2026-03,half\n2026-04,0.5", "line 2: 'half' is not a severity"),
        ("date,severity\n2026-03,0.5\n2026-04,", "line 3: a severity is missing"),
        ("Mrach 2026,0.5\nApril 2026,0.5", "line 1: 'Mrach 2026' is not a date"),
        ("2026-03,0.5\nApirl,half", "line 2: 'Apirl' is not a date"),
        ("2026-03,0.5\n2026-04 0.2\n2026-05,1", "line 2: .*(not a date|missing)"),
        ("date,severity\n2026-03,0,5", "line 2: 3 cells under 2 headings"),
        ("2026-03,0,5", "several columns could be the severity"),
        ("date,share open\n2026-03,0.9", "'share open' is no severity"),
        ("2026-03,0.5\n2026-03-01,0.2", "line 2: 1 March 2026 is there twice"),
        ("start,end,severity\n2026-03-01,2026-02-01,1", "line 2: it ends before it starts"),
        ("start,days,severity\n2026-03-01,60,1\n2026-04-01,5,1", "line 2: it lasts beyond 1 April 2026"),
        ("start,end,days,severity\n2026-03-01,2026-03-31,10,1", "its end and its length disagree"),
        ("date,updated,severity\n2026-03,2026-09-01,1", "both 'date' and 'updated'"),
        ("date,hormuz\n2026-03,0.5", "a path for hormuz, but none for suez"),
        ("2026-03,0\n2026-04,0%", "nothing is closed"),
        ("week,severity\n1,0.5\n2,0.4", "found no date with a severity"),
        ("date,portname,n_total\n2026-03-01,Suez Canal,40", "PortWatch download.*xchoke timeline"),
    ],
)
def test_a_file_that_could_be_misread_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(xchoke.ParameterError, match=f"mine.csv.*{cause}"):
        read(text)
