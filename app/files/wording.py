"""The Chinese name of each line of a statement."""

from events.statements import Item

ITEM_NAMES: dict[Item, str] = {
    "contract": "中长期合同电费",
    "congestion": "阻塞电费",
    "day_ahead": "日前市场电费",
    "deviation": "偏差电费",
    "up_regulation": "上调电费",
    "down_regulation": "下调电费",
    "retail": "零售电费",
    "retail_export": "聚合上网电费",
    "agency_premium": "代理购电加价",
    "levelling": "调平电费",
    "green": "绿电环境价值",
    "green_compensation": "绿电偏差补偿",
    "agent_fee": "代理服务费",
    "assessment": "持仓偏差考核",
    "assessment_return": "考核费用返还",
    "spread": "省间价差分摊",
    "responsibility": "省间责任偏差",
    "imbalance": "偏差差额分摊",
    "line_loss": "上网环节线损费用",
    "transmission": "输配电费",
    "system_operation": "系统运行费用",
    "surcharge": "政府性基金及附加",
    "correction": "追退补",
    "energy": "电能量电费",
    "contract_difference": "合同差价电费",
}
