"""What a reader says of a file, in Chinese."""


def test_a_bad_cell_is_named_in_chinese_and_stays_text(shared_server, browse):
    shared_server.enrol(unit="coal")
    grid = browse(shared_server, shared_server.key("grid"), language="zh").go("/uploads")

    def upload(value):
        rows = f"交易单元,日期,时段,电量(kWh)\ncoal,2026-11-01,1,{value}\n合计,,,1\n"
        file = {"name": "十一月.csv", "mimeType": "text/csv", "buffer": rows.encode("gbk")}
        grid.page.locator("input[type=file]").set_input_files(file)

    upload("<b>停电</b>")
    grid.sees("十一月.csv 第 2 行“电量(kWh)”列：“<b>停电</b>”不是数字")
    grid.screenshot("bad-file")
    upload(5)
    grid.sees("十一月.csv 第 3 行：“合计”不是数据行，已跳过")
