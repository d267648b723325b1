"""Surveillance and disclosure on a real server."""

import io

from python_calamine import CalamineWorkbook

from tests.support.server import order

NOTICE = {"title": "=检修", "text": "Line one\nLine two", "category": "outage"}


def titles(client, path="/v1/notices", **query):
    return [notice["title"] for notice in client.items(path, **query)]


def test_an_alert_reaches_the_operator_and_survives_a_rebuild(serve):
    server = serve()
    operator, auditor = server.operator, server.key("auditor")
    (plant, works), rival = server.pair(), server.enrol(unit="rival")
    for member in (plant.unit, works.unit):
        operator.ok(f"PUT /v1/members/{member}/affiliation", {"group": "one"})
    plant.sell(10, 300)
    works.buy(10, 300)
    for _ in range(30):
        rival.ok(f"DELETE /v1/orders/{rival.sell(1, 400)['order_id']}")
    for _ in range(10):
        rival.refused("POST /v1/orders", order("sell", 500, 400))
    assert rival.refused("GET /v1/alerts")["status"] == 403

    found = auditor.items("/v1/alerts")
    assert [alert["kind"] for alert in found] == [
        *("affiliate_trades", "rapid_cancelling", "limit_breaches", "forbidden_access")
    ]
    assert auditor.items("/v1/alerts", member="rival", limit=2) == found[1:]
    assert auditor.items("/v1/alerts", since="2026-12-22") == []
    assert found[0]["accounts"] == [plant.key_id, works.key_id]
    [proof] = auditor.ok("GET /v1/log", after=found[3]["evidence"][0] - 1, limit=1)["items"]
    assert proof["events"][0]["route"] == "GET /v1/alerts"
    assert rival.sell(1, 400)["status"] == "open"

    decision = {"outcome": "upheld", "reason": "A script"}
    assert operator.refused("POST /v1/alerts/nothing/decisions", decision)["status"] == 404
    decided = operator.ok(f"POST /v1/alerts/{found[1]['alert_id']}/decisions", decision)
    assert operator.items("/v1/alerts", status="upheld") == [decided]
    sellers = operator.ok("GET /v1/concentration")["sellers"]
    assert (sellers["measures"]["hhi"], sellers["holders"][0]["owner"]) == (10_000, "group/one")
    assert operator.ok("GET /v1/concentration", cycle="2199")["buyers"]["holders"] == []

    before = operator.items("/v1/alerts")
    assert server.stop() == 0
    for file in server.location.directory.glob("derived.sqlite*"):
        file.unlink()
    assert server.start().operator.items("/v1/alerts") == before


def test_disclosure_from_publication_to_sealing(serve, postgres_location):
    server = serve(postgres_location)
    operator, anyone, dispatcher = server.operator, server.anonymous, server.key("dispatcher")
    (plant, works), rival = server.pair(), server.enrol()
    plant.sell(10, 300)
    works.buy(10, 300)

    parties = [{"member": works.unit}, {"role": "dispatcher"}]
    with rival.socket() as socket:
        socket.ok("subscribe", channel="market")
        private = plant.ok("POST /v1/notices", NOTICE | {"audience": "parties", "parties": parties})
        public = operator.ok("POST /v1/notices", NOTICE | {"audience": "public", "title": "All"})
        assert socket.next_on("market")["data"][0]["notice_id"] == public["notice_id"]
    dispatcher.ok("POST /v1/notices", NOTICE | {"audience": "members", "title": "Members"})
    assert titles(anyone, "/v1/public/notices") == titles(operator, "/v1/public/notices") == ["All"]
    assert titles(rival) == ["All", "Members"]
    for reader in (plant, works, dispatcher, operator):
        assert titles(reader) == ["=检修", "All", "Members"]
    path = f"/notices/{private['notice_id']}"
    assert rival.refused(f"GET /v1{path}")["status"] == 404
    assert anyone.refused(f"GET /v1/public{path}")["status"] == 404
    assert works.ok(f"GET /v1{path}")["parties"] == parties[:1]

    mended = {"title": "Mended", "text": "Line three", "reason": "The wrong line"}
    correction = plant.ok(f"POST /v1{path}/corrections", mended)
    assert plant.ok(f"GET /v1{path}") == private | {"corrected_by": correction["notice_id"]}
    assert titles(works, member=plant.unit) == ["=检修", "Mended"]
    asked = works.ok("POST /v1/queries", {"notice": private["notice_id"], "question": "When?"})
    assert (asked["status"], plant.items("/v1/queries")) == ("open", [asked])
    assert rival.refused(f"GET /v1/queries/{asked['query_id']}")["status"] == 404
    assert rival.refused("GET /v1/reports/2026-12")["cause"] == "no_report"
    assert rival.refused("GET /v1/reports/2026-W99")["status"] == 422

    server.move_clock("2027-01-01T00:00")
    assert [each["query_id"] for each in operator.items("/v1/queries", status="overdue")] == [
        asked["query_id"]
    ]
    answered = plant.ok(f"POST /v1/queries/{asked['query_id']}/answer", {"answer": "Monday"})
    assert (answered["status"], works.items("/v1/queries")) == ("answered", [answered])
    assert rival.refused("POST /v1/queries", {"report": "2025", "question": "?"})["status"] == 404
    rival.ok("POST /v1/queries", {"report": "2026", "question": "Why so little?"})
    assert len(operator.items("/v1/queries", report="2026")) == 1

    [year] = anyone.items("/v1/public/reports", frequency="annual")
    whole = rival.ok("GET /v1/reports/2026")
    assert (whole["report"], whole["members"]["periods"][0]["mean"]) == (year, "300.000")
    assert plant.unit not in str(whole)
    assert "quantity,10.000" in anyone.call("GET /v1/public/reports/2026/export").text
    both = [works.unit, plant.unit]
    for reader, units in ((rival, []), (plant, [plant.unit]), (operator, both), (dispatcher, None)):
        if units is not None:
            assert [p["unit"] for p in reader.items("/v1/reports/2026/units", limit=1)] == units
        content = reader.call("GET /v1/reports/2026/export").content
        sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name("Units")
        assert [row[0] for row in sheet.to_python()[1:]] == (units or [])
    assert rival.refused("GET /v1/reports/2026/units", unit=plant.unit)["status"] == 403

    server.move_clock("2029-01-01T23:00")
    assert titles(works) == titles(anyone, "/v1/public/notices") == []
    assert anyone.ok("GET /v1/public/reports/2026") == year
    server.move_clock("2029-01-02T00:00")
    for line in ("GET /v1/reports/2026", "GET /v1/reports/2026/units", f"GET /v1{path}"):
        assert plant.refused(line)["status"] == 404
        assert operator.call(line).status_code == 200
    assert anyone.refused("GET /v1/public/reports/2026/export")["status"] == 404
    assert server.stop() == 0
    server.verify_log()
