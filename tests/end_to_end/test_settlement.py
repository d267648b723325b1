"""Known answers, offline and through a running server; then a statement's whole life."""

import csv
import io
import json
import shutil
from pathlib import Path

import pytest
import python_calamine
import xlsxwriter

from tests.support.server import wattbook

EXPECTED = json.loads(
    (Path(__file__).parents[1] / "projections/settlement/month.expected.json").read_text()
)
DAYS = [f"2027-04-{day:02d}" for day in range(1, 31)]
# Kind, contracts, reference price, (award, price), (metered, price), and the published answer.
PUBLISHED = [
    ("generator", [(100, 350)], 355, (110, 360), (120, 370), "42800.00"),
    (
        "generator",
        [(500, 400), (10, 300), (20, 350), (-30, 200)],
        310,
        (400, 320),
        (440, 360),
        "191400.00",
    ),
    ("generator", [(80, 280)], 200, (100, 200), (90, 205), "24350.00"),
    ("retailer", [(-950, 355)], 325, (1300, 325), (1500, 310), "-513000.00"),
]


@pytest.fixture
def month_case(reference_data):
    return reference_data.parent / "cases/settlement-month"


def amounts(statement):
    return {line["item"]: line["amount"] for line in statement["lines"]} | {
        "total": statement["total"]
    }


def offline(folder, *flags, month="2024-01"):
    done = wattbook("settle", folder, "--month", month, "--json", *flags)
    assert done.returncode == 0, done.stderr
    return {
        statement["unit"]: amounts(statement) for statement in json.loads(done.stdout)["statements"]
    }


def on_server(server, month, *, spot=True):
    server.operator.ok(f"POST /v1/settlements/{month}/draft", {"spot": spot})
    found = server.operator.items("/v1/statements", month=month)
    return {each["statement"]["unit"]: amounts(each["statement"]) for each in found}


def upload(client, path, file, **query):
    reply = client.call(f"POST {path}", content=file.read_bytes(), name=file.name, **query)
    assert reply.is_success, reply.text
    return reply.json()


@pytest.mark.parametrize("flags", EXPECTED)
def test_the_worked_month_offline(month_case, flags):
    assert offline(month_case, *flags.split()) == EXPECTED[flags]


@pytest.mark.parametrize("flags", EXPECTED)
def test_the_worked_month_through_a_server(serve, request, month_case, flags):
    market = flags.split()[1]
    location = request.getfixturevalue("postgres_location") if market == "jilin" else None
    server = serve(location, market=market)
    for row in csv.DictReader((month_case / "units.csv").open()):
        server.enrol(row["kind"], 1000, unit=row["unit"])
    upload(server.operator, "/v1/outside-contracts", month_case / "contracts.csv")
    upload(server.key("grid"), "/v1/data/file", month_case / "meters.csv", kind="energy")
    upload(server.key("dispatcher"), "/v1/data/file", month_case / "prices.csv", kind="real_time")
    assert on_server(server, "2024-01", spot="--no-spot" not in flags) == EXPECTED[flags]
    server.verify_log()


def test_the_worked_month_as_a_chinese_office_saves_it(month_case, tmp_path):
    shutil.copy(month_case / "units.csv", tmp_path)
    contracts = (month_case / "contracts.csv").read_text().split("\n", 1)[1]
    header = "一月合同\n合同编号,卖方,买方,交易标的,电量(兆瓦时),电价,交易方式\n"
    (tmp_path / "合同.csv").write_bytes((header + contracts).encode("gbk"))
    (tmp_path / "prices.tsv").write_bytes(
        (month_case / "prices.csv").read_text().replace(",", "\t").encode("utf-16")
    )
    wide = {}
    for row in csv.DictReader((month_case / "meters.csv").open()):
        wide.setdefault((row["unit"], row["date"]), []).append(float(row["quantity"]))
    with xlsxwriter.Workbook(tmp_path / "meters.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(
            0,
            0,
            ["交易单元", "日期", *(f"{m // 60:02d}:{m % 60:02d}" for m in range(15, 1441, 15))],
        )
        for number, (key, values) in enumerate(wide.items(), 1):
            sheet.write_row(number, 0, [*key, *values])
    assert offline(tmp_path) == EXPECTED["--market gansu"]


def write_published(folder):
    """Each case is a unit at a node of its own, with its energy in period 10 of April 1."""
    tables = {
        "units": [["unit", "kind", "node"]],
        "contracts": [
            ["contract", "seller", "buyer", "product", "quantity", "price", "reference_point"]
        ],
        "meters": [["unit", "date", "period", "quantity"]],
        "awards": [["unit", "date", "period", "quantity"]],
        "prices": [["node", "date", "period", "day_ahead", "real_time"]],
    }
    for number, (kind, contracts, reference, (award, ahead), (metered, real), _) in enumerate(
        PUBLISHED
    ):
        unit = f"case{number}"
        tables["units"].append([unit, kind, f"node{number}"])
        for place, (quantity, price) in enumerate(contracts):
            parties = [unit, ""] if quantity > 0 else ["", unit]
            tables["contracts"].append(
                [
                    f"{unit}-{place}",
                    *parties,
                    f"{DAYS[0]}.H10",
                    abs(quantity),
                    price,
                    f"hub{number}",
                ]
            )
        for period in range(1, 25):
            tables["awards"].append([unit, DAYS[0], period, award * (period == 10)])
            tables["prices"].append([f"node{number}", DAYS[0], period, ahead, real])
            tables["prices"].append([f"hub{number}", DAYS[0], period, reference, reference])
            tables["meters"] += [
                [unit, day, period, metered * ((day, period) == (DAYS[0], 10))] for day in DAYS
            ]
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w") as file:
            csv.writer(file).writerows(rows)


def test_published_answers_offline_and_through_a_server(serve, tmp_path):
    write_published(tmp_path)
    results = offline(tmp_path, month="2027-04")
    assert [each["total"] for each in results.values()] == [case[-1] for case in PUBLISHED]

    server = serve(clock="2027-05-05T10:00")
    dispatcher = server.key("dispatcher")
    for number, case in enumerate(PUBLISHED):
        server.enrol(case[0], 2000, unit=f"case{number}")
        server.operator.ok(
            f"PUT /v1/units/case{number}/profiles/2027-01", {"node": f"node{number}"}
        )
    upload(server.operator, "/v1/outside-contracts", tmp_path / "contracts.csv")
    upload(server.key("grid"), "/v1/data/file", tmp_path / "meters.csv", kind="energy")
    for table, kind in (("awards", "award"), ("prices", "day_ahead"), ("prices", "real_time")):
        upload(dispatcher, "/v1/data/file", tmp_path / f"{table}.csv", kind=kind)
    assert on_server(server, "2027-04") == results


def test_a_bill_is_compared_line_by_line(tmp_path):
    write_published(tmp_path)
    bill = tmp_path / "official.csv"
    bill.write_text("交易单元,科目,金额\ncase2,电能量电费,17950\ncase2,合同差价电费,6400.00\n")
    assert "agrees" in wattbook("settle", tmp_path, "--month", "2027-04", "--bill", bill).stdout
    bill.write_text(
        "unit,item,amount\ncase2,contract,22400\ncase2,day_ahead,4000\ncase2,deviation,-2050.01\n"
    )
    done = wattbook("settle", tmp_path, "--month", "2027-04", "--bill", bill)
    assert (done.returncode, done.stdout.split()[-5:]) == (
        1,
        ["case2", "deviation", "-2050.01", "-2050.00", "-0.01"],
    )


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        (
            "meters",
            "case0,2027-04-03,5,0\n",
            "",
            "meters.csv: no usable meter reading of case0 for 2027-04-03 point 17",
        ),
        ("meters", "case3,", "typo,", "meters.csv, row 2162: there is no unit 'typo'"),
        (
            "meters",
            "case0,2027-04-03,5,0\n",
            "case0,2027-04-03,5,0\ncase0,2027-04-03,5,1\n",
            "--repeated",
        ),
        (
            "prices",
            "node0,2027-04-01,10,360,370",
            "node0,2027-04-01,10,360,",
            "prices.csv: no `real_time` price at node0 for 2027-04-01 point 37",
        ),
        (
            "contracts",
            "case0-0,case0",
            "case0-0,nobody",
            "contracts.csv, row 2: there is no unit 'nobody'",
        ),
        (
            "units",
            "case0,generator",
            "idle,retailer,\ncase0,generator",
            "meters.csv: no readings of 'idle'",
        ),
    ],
)
def test_bad_input_gets_one_message(tmp_path, table, old, new, message):
    write_published(tmp_path)
    file = tmp_path / f"{table}.csv"
    file.write_text(file.read_text().replace(old, new))
    done = wattbook("settle", tmp_path, "--month", "2027-04")
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert message in done.stderr


def flat(client, kind, value, days, key=None):
    curves = [{"key": key, "day": day, "values": [value] * 24} for day in days]
    return client.ok("POST /v1/data", {"kind": kind, "curves": curves})


def test_from_draft_to_issued_to_a_correction(serve, location):
    server = serve(location, clock="2027-03-30T10:00")
    server.operator.ok(
        "POST /v1/units",
        {"id": "plant", "name": "=HYPERLINK(1)", "kind": "generator", "capacity_mw": 100},
    )
    plant, works, idle = (
        server.key("trader", "plant"),
        server.enrol("consumer", unit="works"),
        server.enrol(unit="idle"),
    )
    operator, grid, dispatcher = server.operator, server.key("grid"), server.key("dispatcher")
    plant.sell(10, 400, "2027-04-01.H10")
    works.buy(10, 400, "2027-04-01.H10")
    may = [f"2027-05-{day:02d}" for day in range(1, 32)]
    assert (
        operator.refused("POST /v1/settlements/2027-04/draft", {"spot": True})["cause"]
        == "month_running"
    )
    server.move_clock("2027-06-05T10:00")
    for unit in ("plant", "works"):
        flat(grid, "energy", 4, DAYS + may, unit)
    assert (
        grid.refused(
            "POST /v1/data", {"kind": "real_time", "curves": [{"day": DAYS[0], "values": [1] * 24}]}
        )["status"]
        == 403
    )
    stopped = operator.refused("POST /v1/settlements/2027-04/draft", {"spot": True})
    assert (
        stopped["code"],
        "no `real_time` price for 2027-04-01 point 1 " in stopped["detail"],
    ) == ("missing_input", True)
    assert (stopped["cause"], stopped["facts"]["kind"]) == ("no_published_price", "real_time")
    flat(dispatcher, "real_time", 300, DAYS + may)
    assert amounts(works.ok("GET /v1/clearing", day=DAYS[0])) == {
        "contract": "-4000.00",
        "deviation": "-25800.00",
        "total": "-29800.00",
    }

    first = operator.ok("POST /v1/settlements/2027-04/draft", {"spot": True})
    assert (first["status"], first["settlement"]["unsettled"]) == ("draft", ["idle"])
    dispute = works.ok(
        "POST /v1/statements/2027-04/disputes", {"grounds": "No tariff?", "item": "transmission"}
    )
    grid.ok(
        "POST /v1/figures",
        {"figures": [{"month": "2027-04", "name": "transmission", "price": 100}]},
    )
    operator.ok(
        f"POST /v1/disputes/{dispute['dispute_id']}/answer", {"upheld": True, "answer": "Added"}
    )
    assert (works.items("/v1/disputes")[0]["status"], plant.items("/v1/disputes")) == ("upheld", [])
    operator.ok("POST /v1/settlements/2027-04/draft", {"spot": True})
    assert (
        operator.refused("POST /v1/settlements/2027-04/issue", {"draft": 1})["code"]
        == "terms_changed"
    )
    balance = operator.ok("POST /v1/settlements/2027-04/issue", {"draft": 2})["settlement"][
        "balance"
    ]
    assert [(line["item"], line["outside"], line["outside_party"]) for line in balance] == [
        *(
            ("contract", "0.00", None),
            ("deviation", "0.00", None),
            ("transmission", "288000.00", "grid"),
        )
    ]
    [issued] = works.items("/v1/statements", month="2027-04")
    assert (issued["status"], idle.items("/v1/statements", month="2027-04")) == ("issued", [])
    points = works.ok("GET /v1/statements/2027-04/lines/deviation", day=DAYS[0])
    assert (len(points["items"]), points["lines"][0]["rule"]) == (97, "Gansu Arts. 129-132")
    assert points["items"][37] | {"note": ""} == {
        "quantity": "1.500",
        "price": "300.000",
        "day": DAYS[0],
        "point": 37,
        "note": "",
    }
    assert works.ok("GET /v1/statements/2027-04/lines/contract")["items"][0]["of"] == "C-T1"

    flat(grid, "energy", 5, DAYS[:1], "works")
    assert [v["values"][0] for v in works.items("/v1/data", kind="energy", day=DAYS[0])] == [
        "1.000",
        "1.250",
    ]
    assert plant.refused("GET /v1/data", kind="energy", key="works")["status"] == 403
    assert (
        operator.refused("POST /v1/settlements/2027-04/draft", {"spot": True})["cause"]
        == "already_issued"
    )
    server.crash_and_restart()
    assert works.items("/v1/statements", month="2027-04") == [issued]
    assert works.ok("GET /v1/statements/2027-04/lines/deviation", day=DAYS[0]) == points
    assert on_server(server, "2027-05")["works"]["correction"] == "-9600.00"
    steps = works.ok("GET /v1/statements/2027-05/lines/correction")["items"]
    assert sum(float(step["amount"]) for step in steps) == -9600

    for table in ("statements", "contracts", "curves", "trades", "statistics"):
        as_csv = plant.call(f"GET /v1/exports/{table}", month="2027-04", format="csv")
        book = python_calamine.load_workbook(
            io.BytesIO(plant.call(f"GET /v1/exports/{table}", month="2027-04").content)
        )
        rows = book.get_sheet_by_index(0).to_python()
        assert as_csv.content.startswith(b"\xef\xbb\xbf")
        assert len(rows) == len(as_csv.text.splitlines()) > 1
        assert table == "contracts" or "works" not in as_csv.text
        if table == "statements":
            assert (rows[1][1], ",'=HYPERLINK(1)," in as_csv.text) == ("=HYPERLINK(1)", True)
    server.verify_log()


def test_an_upload_can_be_previewed_and_is_applied_whole_or_not_at_all(serve, tmp_path):
    server = serve(clock="2027-05-05T10:00")
    plant, grid = server.enrol(unit="plant"), server.key("grid")
    header = server.anonymous.call("GET /v1/templates/meters", format="csv").content
    rows = "".join(
        f"plant,2027-04-01,{point},{'' if point == 5 else 2}\n" for point in range(1, 97)
    ).encode()
    file = tmp_path / "四月.csv"
    file.write_bytes(header + rows + b"typo,2027-04-01,1,1\n")
    refused = grid.refused(
        "POST /v1/data/file", content=file.read_bytes(), kind="energy", name=file.name
    )
    assert refused["detail"] == "四月.csv, row 98: there is no unit 'typo'"
    file.write_bytes(header + rows)
    preview = upload(grid, "/v1/data/file", file, kind="energy", preview=True)
    assert (
        preview["understood"]["missing_points"],
        preview["upload"],
        grid.items("/v1/uploads"),
    ) == (1, None, [])

    upload(grid, "/v1/data/file", file, kind="energy")
    assert plant.ok("GET /v1/meters", day=DAYS[0])["points"][4]["energy"] is None
    server.operator.ok("PUT /v1/units/plant/profiles/2027-04", {"station_use_rate": "0.1"})
    flat(server.key("dispatcher"), "scada", 8, DAYS[:1], "plant")
    point = plant.ok("GET /v1/meters", day=DAYS[0])["points"][4]
    assert (point["energy"], point["rule"], point["article"][-7:]) == (
        "1.800",
        "scada_for_gap",
        "Art. 54",
    )
    notice = {
        "unit": "plant",
        "finding": "broken",
        "first_day": DAYS[0],
        "last_day": DAYS[0],
        "reason": "Burnt",
    }
    grid.ok("POST /v1/meter-notices", notice)
    assert plant.ok("GET /v1/meters", day=DAYS[0])["points"][0]["rule"] == "scada_for_gap"

    file.write_text(
        "month,name,key,price\n2027-04,transmission,,100\n2027-04,real_time_mean,,300\n"
    )
    refused = grid.refused("POST /v1/figures/file", content=file.read_bytes(), name=file.name)
    assert (refused["detail"][:14], grid.items("/v1/figures", month="2027-04")) == (
        "四月.csv, row 3:",
        [],
    )
    file.write_text(
        "contract,seller,buyer,product,quantity,price\na,plant,,2027-06-01.H01,60,1\nb,plant,,2027-06-01.H01,41,1\n"
    )
    refused = server.operator.refused("POST /v1/outside-contracts", content=file.read_bytes())
    assert (refused["code"], refused["facts"]["row"], plant.items("/v1/contracts")) == (
        "limit_exceeded",
        "3",
        [],
    )

    terms = {"id": "june", "name": "June", "horizon": "monthly", "spans": ["2027-06"]}
    terms |= {
        "method": {"name": "auction", "clearing": "paired"},
        "opens_at": "2027-05-12T09:00",
        "closes_at": "2027-05-13T09:00",
    }
    server.operator.ok("POST /v1/series", terms)
    server.move_clock(terms["opens_at"])
    file.write_bytes(
        "交易标的,交易单元,方向,电价,电量(万千瓦时)\n2027-06.H10,plant,卖,300,3\n".encode("gbk")
    )
    upload(plant, "/v1/series/june/bids/file", file)
    assert plant.items("/v1/series/june/bids")[0]["segments"][0]["quantity"] == "30.000"
