"""`wattbook clear`, which runs the engine's own clearing."""

import csv
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from app.cli.main import command_line
from tests.support.server import wattbook

CASES = [json.loads(line) for line in Path(__file__).with_name("cases.jsonl").open()]
HEADER = "product,unit,side,price,quantity,time\n"


@pytest.mark.parametrize("case", CASES, ids=lambda c: f"{c['name']} ({c['market']}, {c['method']})")
def test_worked_case(case, tmp_path):
    with (tmp_path / "bids.csv").open("w") as file:
        columns = ["product", "unit", "side", "price", "quantity", "time", "technology"]
        writer = csv.DictWriter(file, columns)
        writer.writeheader()
        writer.writerows({"product": "2027-01.H10", **bid} for bid in case["bids"])
    flags = ["--market", case["market"], "--method", case["method"], "--k", case["k"], "--json"]
    done = CliRunner().invoke(command_line(), ["clear", str(tmp_path / "bids.csv"), *flags])
    [result] = json.loads(done.stdout)["products"]
    assert (result["price"], result["volume"]) == (case["price"], case["volume"])
    awards = {
        a["unit"]: {"quantity": a["quantity"], "amount": a["amount"]} for a in result["awards"]
    }
    assert awards == case["awards"]


def test_jepx_bid_curves_give_all_48_published_prices(reference_data):
    done = wattbook("clear", reference_data / "auctions/jepx.csv", "--method", "marginal", "--json")
    published = csv.DictReader((reference_data / "auctions/jepx.prices.csv").open())
    prices = {result["product"]: result["price"] for result in json.loads(done.stdout)["products"]}
    assert len(prices) == 48
    assert prices == {row["product"]: row["price"] for row in published}


def test_the_table_shows_each_units_latest_bid(tmp_path):
    (tmp_path / "bids.csv").write_text(
        f"{HEADER}2027-01.H10,火电,sell,100,99,2026-12-21 09:00\n"
        "2027-01.H10,works,buy,400,10,2026-12-21 09:30\n"
        "2027-01.H10,火电,sell,300,4,2026-12-21 10:00\n"
    )
    done = wattbook(
        "clear", tmp_path / "bids.csv", "--method", "marginal", "--market", "jilin", "--k", "0.3"
    )
    assert done.stdout.splitlines()[:4] == [
        "2027-01.H10: 4.000 MWh at 350.000 yuan/MWh",
        "  Unit   Side    MWh     Yuan",
        "  works  buy   4.000  1400.00",
        "  火电   sell  4.000  1400.00",
    ]
    assert "K is always 0.5" in done.stderr


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["a,sell,,1"], "row 2: `price` is empty; only a buyer"),
        (["a,sell,300,1", "a,buy,200,1"], "row 3: A bid may buy or sell"),
        (["a,sell,300,1.5"], "row 2: The quantity 1.500 is not a multiple of 1.000"),
        (["a,sell,300,1"] * 4, "row 5: 2027-01.H10 has 4 segments"),
    ],
)
def test_bad_bids_name_their_row(tmp_path, rows, message):
    (tmp_path / "bids.csv").write_text(HEADER + "".join(f"2027-01.H10,{row},\n" for row in rows))
    done = wattbook("clear", tmp_path / "bids.csv", "--method", "paired", "--market", "hunan")
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
