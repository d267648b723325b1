"""A retailer's whole life on a real server, and members that come by file or from elsewhere."""

import csv
import io

from events.store.database import Location
from tests.support.registry import credit_code, guarantee_terms, registration, unit_terms
from tests.support.server import Client, order

CONTACT = {
    "legal_representative": "Name-Of-Representative",
    "identity_number": "620102-00000000-001X",
    "phone": "Phone-Number",
}
DAY, PRODUCT = "2027-01-05", "2027-01-05.H10"


def step(client, application, name, body=None):
    return client.call(f"POST /v1/applications/{application['application_id']}/{name}", body)


def upload(client, path, text, **query):
    return client.call(f"POST {path}", content=text.encode("gbk"), name="表.csv", **query)


def test_a_retailer_from_application_to_exit(serve, location):
    server = serve(location, clock="2026-11-02T10:00")
    operator, visitor, grid = server.operator, server.anonymous, server.key("grid")
    plant, works = server.pair()

    form = {"registration": registration("shop", "retailer", 0, assets="30e6"), "contact": CONTACT}
    applied = visitor.ok("POST /v1/applications", form)
    application, shop = applied["application"], Client(server, applied["key"], "shop")
    assert shop.ok("GET /v1/keys/current")["role"] == "applicant"
    assert shop.refused("GET /v1/products")["code"] == "forbidden"
    assert step(operator, application, "effect").json()["cause"] == "application_step"
    assert step(shop, application, "commit").json()["status"] == "committed"
    assert operator.ok(f"GET /v1/applications/{application['application_id']}/contact") == CONTACT
    assert visitor.items("/v1/registration-notices") == []
    step(operator, application, "review", {"approved": True})
    [notice] = visitor.items("/v1/registration-notices")
    assert (notice["company"]["name"], notice["new_units"]) == ("shop Ltd", {"shop": "retailer"})
    step(plant, application, "objections", {"grounds": "It has no staff"})
    [seen] = shop.items("/v1/applications")
    assert seen["objections"] == [{"key_id": "", "grounds": "It has no staff"}]
    step(operator, application, "answers", {"number": 1, "answer": "It has ten"})
    server.move_clock(notice["notice_until"])
    assert step(operator, application, "effect").json()["status"] == "effective"

    offer = {"name": "Flat", "package": {"prices": [400]}}
    months = {"first_month": "2027-01", "last_month": "2027-01"}
    shop.ok("POST /v1/packages", offer | months)
    [package] = visitor.items("/v1/packages")
    terms = {"customer": works.unit, "provider": "shop", "package_id": package["package_id"]}
    contract = works.ok("POST /v1/retail-contracts", terms | months)
    shop.ok(f"POST /v1/retail-contracts/{contract['contract_id']}/confirm", {"version": 1})

    server.move_clock("2027-01-03T10:00")
    assert (
        works.refused("POST /v1/orders", order("buy", 1, 300, PRODUCT))["rule"] == "Gansu Art. 38"
    )
    unbacked = shop.refused("POST /v1/orders", order("buy", 1, 300, PRODUCT))
    assert unbacked["facts"]["limit"] == "guarantee"
    lodged = shop.ok("POST /v1/members/shop/guarantees", guarantee_terms(2500))
    guarantee = f"/v1/guarantees/{lodged['guarantee_id']}"
    operator.ok(f"POST {guarantee}/review", {"accepted": True})
    buying = [x for x in shop.ok("GET /v1/limits", product=PRODUCT)["limits"] if x["side"] == "buy"]
    assert [(each["name"], each["left"], each["binds"]) for each in buying] == [
        ("customers", "100.000", False),
        ("assets", "3000000.000", False),
        ("guarantee", "50.000", True),
    ]
    assert buying[2]["inputs"]["cover_to_month_end"] == "2500.00"
    plant.sell(40, 300, PRODUCT)
    assert shop.buy(50, 300, PRODUCT)["filled"] == "40.000"

    server.crash_and_restart()
    grid.ok(f"POST {guarantee}/calls", {"amount": 1000, "reason": "An unpaid fee"})
    assert shop.items("/v1/credit-warnings")[-1]["warnings"] == ["short"]
    standing = shop.ok("GET /v1/members/shop/credit")
    assert (standing["required"], standing["cover"]) == ("2000.00", "1500.00")
    assert [call["amount"] for call in shop.items("/v1/guarantee-calls")] == ["1000.00"]
    operator.ok("POST /v1/units/shop/suspend", {"reason": "It did not top up"})
    assert (
        shop.refused("POST /v1/orders", order("sell", 1, 300, PRODUCT))["code"] == "unit_suspended"
    )
    assert visitor.items("/v1/register")[-1]["status"] == "suspended"

    leaving = operator.ok("POST /v1/members/shop/exit", {"grounds": "none", "reason": "No cover"})

    def blockers():
        refused = step(operator, leaving, "effect").json()
        assert (refused["cause"], refused["rule"]) == ("obligations_open", "Gansu Art. 41")
        return [each["kind"] for each in shop.items("/v1/members/shop/obligations")]

    server.move_clock(leaving["notice_until"])
    assert blockers() == ["retail", "statement"]
    server.move_clock("2027-02-05T10:00")
    days = [f"2027-01-{day:02d}" for day in range(1, 32)]
    used = {day: [0] * 9 + [40 * (day == DAY)] + [0] * 14 for day in days}
    meters = [{"key": u.unit, "day": d, "values": used[d]} for u in (plant, works) for d in days]
    grid.ok("POST /v1/data", {"kind": "energy", "curves": meters})
    assert shop.ok("GET /v1/meters", unit=works.unit, day=DAY)["unit"] == works.unit
    for unit, day in ((works.unit, "2026-12-31"), (works.unit, "2027-02-01"), (plant.unit, DAY)):
        assert shop.refused("GET /v1/meters", unit=unit, day=day)["code"] == "forbidden"
    prices = [{"day": day, "values": [350] * 24} for day in days]
    server.key("dispatcher").ok("POST /v1/data", {"kind": "real_time", "curves": prices})
    assert operator.ok("POST /v1/settlements/2027-01/draft", {"spot": True})["exited"] == []
    operator.ok("POST /v1/settlements/2027-01/issue", {"draft": 1})
    assert blockers() == ["bill"]
    # 40 MWh, bought at 300 and sold on at the package's 400.
    bill = {"month": "2027-01", "unit": "shop", "total": "4000.00", "exited": False}
    assert shop.items("/v1/bills") == [bill]
    assert works.items("/v1/bills")[0]["total"] == "-16000.00"
    grid.ok("POST /v1/settlements/2027-01/payments", {"units": None})
    assert step(operator, leaving, "effect").json()["status"] == "effective"

    assert operator.ok(f"POST {guarantee}/release", {"reason": "It left"})["status"] == "released"
    assert shop.refused("GET /v1/orders")["code"] == "unauthenticated"
    assert visitor.items("/v1/register")[-1]["barred_until"] == "2030-02-04"

    # Its customer turns out to have used 1 MWh less, which it sold at 400 and gets 350 for.
    server.move_clock("2027-03-05T10:00")
    mended = {"key": works.unit, "day": DAY, "values": [0] * 9 + [39] + [0] * 14}
    grid.ok("POST /v1/data", {"kind": "energy", "curves": [mended]})
    owes = {"unit": "shop", "total": "-50.00"}
    drafted = operator.ok("POST /v1/settlements/2027-02/draft", {"spot": True})
    assert drafted["exited"] == [{"member": "shop"} | owes]
    assert operator.ok("DELETE /v1/members/shop/contacts") == {"erased": 0}
    operator.ok("POST /v1/settlements/2027-02/issue", {"draft": 1})
    marked = [each for each in grid.items("/v1/bills") if each["exited"]]
    assert marked == [{"month": "2027-02", "exited": True} | owes]
    assert operator.ok("DELETE /v1/members/shop/contacts") == {"erased": 0}
    grid.ok("POST /v1/settlements/2027-02/payments", {"units": ["shop"]})
    assert operator.ok("DELETE /v1/members/shop/contacts") == {"erased": 1}
    assert operator.ok("GET /v1/members/shop/record")["contact"] is None
    again = registration("shop2", "retailer", 0, code=2, assets="30e6")
    disguised = CONTACT | {"identity_number": "62010200000000001x"}
    form = {"registration": again, "contact": disguised}
    assert visitor.refused("POST /v1/applications", form)["cause"] == "barred"

    server.verify_log()
    log = (server.folder / "log.jsonl").read_text() + server.stderr
    assert not [secret for secret in (*CONTACT.values(), shop.key) if secret in log]


def test_members_come_from_a_spreadsheet_and_go_on_to_another_province(serve, tmp_path):
    gansu, ningxia = serve(), serve(Location(tmp_path / "ningxia"), market="ningxia")
    sheet = (
        "市场成员名单\n"
        "成员编号,企业名称,统一社会信用代码,交易单元,类型,容量(万千瓦),电压等级(V),资产总额(万元)\n"
        f"陇电,=陇电集团,{credit_code(7)},陇电风电,发电企业,5,,3000\n"
        "陇电,,,陇电售电,售电公司,0,,\n"
        f"铝厂,铝厂,{credit_code(8)},铝厂,电力用户,2.5,380,\n"
    )
    mistyped = upload(gansu.operator, "/v1/member-files", sheet.replace("0000008", "0000009"))
    assert "row 5: `credit_code`" in mistyped.json()["detail"]
    assert not upload(gansu.operator, "/v1/member-files", sheet, preview=True).json()["stored"]
    assert gansu.operator.items("/v1/members") == []
    assert upload(gansu.operator, "/v1/member-files", sheet).json()["stored"]
    assert "表.csv, row 3" in upload(gansu.operator, "/v1/member-files", sheet).json()["detail"]
    works = gansu.operator.ok("GET /v1/units/铝厂")
    assert (works["capacity_mw"], works["voltage_kv"]) == ("25.000", "0.380")

    limits = "项目,交易单元,月份,电量(万千瓦时),容量,时段\n可用发电能力,陇电风电,2026年12月,3,,\n"
    limits += '可调出力,陇电风电,2026-12,,20,"1-6,24"\n'
    assert upload(gansu.key("dispatcher"), "/v1/limit-inputs/file", limits).is_success
    wind = gansu.key("trader", "陇电风电")
    room = wind.items("/v1/headroom", day="2026-12-23")
    assert [(room[n]["may_sell"], room[n]["sell_bound_by"]) for n in (5, 6)] == [
        ("20.000", "available_power"),
        ("30.000", "available_generation"),
    ]
    assert [each["name"] for each in wind.items("/v1/limit-inputs")] == [
        "available_generation",
        "available_power",
    ]
    blank = gansu.anonymous.call("GET /v1/templates/members", format="csv").text
    assert next(csv.reader(io.StringIO(blank.lstrip("\ufeff"))))[:2] == ["unit", "kind"]

    change = {"change": {"new_units": [unit_terms("陇电光伏")]}, "contact": CONTACT}
    assert gansu.operator.ok("POST /v1/members/陇电/changes", change)["status"] == "applied"
    record = gansu.operator.ok("GET /v1/members/陇电/record") | {"contact": CONTACT}
    assert gansu.operator.refused("POST /v1/member-records", record)["cause"] == "own_record"
    suspended = record | {"status": "suspended"}
    assert ningxia.operator.refused("POST /v1/member-records", suspended)["code"] == "not_eligible"
    taken = ningxia.operator.ok("POST /v1/member-records", record)
    assert (taken["origin"], taken["units"]) == ("gansu", ["陇电风电", "陇电售电"])
    there = ningxia.operator.ok("GET /v1/members/陇电/record")
    assert (there["registration"], there["contact"]) == (record["registration"], CONTACT)
    assert there["registration"]["assets"] == "30000000.00"
    assert ningxia.key("trader", "陇电风电").sell(50, 300)["status"] == "open"


def test_a_metered_user_leaves_once_its_last_month_is_paid_and_is_settled_no_further(serve):
    server = serve(clock="2026-12-10T10:00", market="ningxia")
    operator, grid, dispatcher = server.operator, server.key("grid"), server.key("dispatcher")
    agency, shop = server.enrol("grid_agency").unit, server.enrol("retailer")
    server.enrol("consumer", unit="gone", agency=agency)
    stays = server.enrol("consumer", unit="stays", agency=agency, energy_intensive=True)
    months = {"first_month": "2027-01", "last_month": "2027-01"}
    terms = {"customer": "stays", "provider": shop.unit, "package": {"prices": [400]}} | months
    contract = stays.ok("POST /v1/retail-contracts", terms)["contract_id"]
    shop.ok(f"POST /v1/retail-contracts/{contract}/confirm", {"version": 1})
    recorded = {"pays_premium": True, "package": {"export_prices": [100]}}
    operator.ok("PUT /v1/units/stays/profiles/2027-01", recorded)
    leaving = operator.ok("POST /v1/members/gone/exit", {"grounds": "closed", "reason": "Shut"})

    def draft(month, **metered):
        days = [{"day": f"{month}-{day:02d}"} for day in range(1, 32)]
        for kind, units in metered.items():
            curves = [day | {"key": unit, "values": [1] * 24} for day in days for unit in units]
            grid.ok("POST /v1/data", {"kind": kind, "curves": curves})
        for kind in ("real_time", "agency"):
            curves = [day | {"values": [350] * 24} for day in days]
            dispatcher.ok("POST /v1/data", {"kind": kind, "curves": curves})
        operator.ok(f"POST /v1/settlements/{month}/draft", {"spot": True})
        found = operator.items("/v1/statements", month=month)
        return {each["statement"]["unit"]: each["statement"]["total"] for each in found}

    server.move_clock("2027-02-05T10:00")
    assert draft("2026-12", energy=["gone", "stays"])["gone"] == "-260400.00"  # 744 × 350
    assert step(operator, leaving, "effect").json()["facts"]["kind"] == "statement"
    operator.ok("POST /v1/settlements/2026-12/issue", {"draft": 1})
    grid.ok("POST /v1/settlements/2026-12/payments", {"units": ["gone"]})
    assert step(operator, leaving, "effect").json()["status"] == "effective"
    january = draft("2027-01", energy=["gone", "stays"], reverse_energy=["stays"])
    # The contract's price with no premium, and the operator's for what it did not foresee.
    assert ("gone" in january, january["stays"]) == (False, "-223200.00")  # 744 × (100 − 400)
    assert shop.refused("GET /v1/headroom", day="9999-12-31")["status"] == 422
