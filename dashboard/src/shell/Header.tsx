import { MenuOutlined, MoonOutlined, SunOutlined, UserOutlined } from "@ant-design/icons";
import { App, Button, Dropdown, Select, Tag } from "antd";
import { useRef } from "react";
import { Link, matchPath, useLocation, useNavigate } from "react-router";
import { useApi } from "../api/queries";
import { RefusalText } from "../parts/states";
import { formatTime } from "../values/time";
import { chosenLanguage, say, wordFor, words } from "../words/language";
import { common, markets, roles } from "../words/terms";
import { useNow } from "./clock";
import { type Identity, signOut, useIdentity } from "./identity";
import logo from "./logo.svg";
import { chosenUnit, useChosenUnit, useMarket, useRulebook, useUnits } from "./market";
import { PAGES } from "./sections";
import { chosenTheme, useIsDark } from "./theme";

const t = words({
  open: ["Open", "交易中"],
  closed: ["Closed", "已闭市"],
  halted: ["Halted", "市场中止"],
  restricted: ["Restrictions", "干预中"],
  rehearsal: ["Rehearsal", "模拟运行"],
  beijing: ["Beijing", "北京时间"],
  light: ["Light theme", "浅色主题"],
  dark: ["Dark theme", "深色主题"],
  account: ["Account", "账户"],
  signIn: ["Sign in", "登录"],
  signOut: ["Sign out", "退出登录"],
});

const STATUS_COLOURS = { open: "blue", closed: "default", halted: "orange" };

export function Header({ menuLabel, onMenu }: { menuLabel: string; onMenu: () => void }) {
  const [who, isDark, rulebook] = [useIdentity(), useIsDark(), useRulebook()];
  return (
    <header>
      <span className="menu-button">
        <Button type="text" icon={<MenuOutlined />} aria-label={menuLabel} onClick={onMenu} />
      </span>
      <Link to="/" className="brand" aria-label="Wattbook">
        <img src={logo} alt="" width={22} height={22} />
        <b>Wattbook</b>
        <span className="muted">{rulebook && wordFor(markets, rulebook.market)}</span>
      </Link>
      <MarketState />
      <div className="tools">
        {who && <UnitPicker who={who} />}
        <Button type="text" onClick={() => chosenLanguage.set(say(["zh", "en"]))}>
          {say(["中文", "EN"])}
        </Button>
        <Button
          type="text"
          icon={isDark ? <SunOutlined /> : <MoonOutlined />}
          aria-label={isDark ? t.light : t.dark}
          onClick={() => chosenTheme.set(isDark ? "light" : "dark")}
        />
        {who ? <AccountMenu who={who} /> : <Link to="/sign-in">{t.signIn}</Link>}
      </div>
    </header>
  );
}

function MarketState() {
  const market = useMarket();
  if (!market) return null;
  return (
    <div className="market-state">
      <Tag role="status" color={STATUS_COLOURS[market.status]}>
        {t[market.status]}
      </Tag>
      {market.status !== "halted" && market.restrictions.length > 0 && (
        <Link to="/public/interventions">
          <Tag color="orange">{t.restricted}</Tag>
        </Link>
      )}
      {market.rehearsal && <Tag>{t.rehearsal}</Tag>}
      <Clock />
    </div>
  );
}

function Clock() {
  return (
    <span className="figure">
      {formatTime(useNow())} <span className="muted">{t.beijing}</span>
    </span>
  );
}

function UnitPicker({ who }: { who: Identity }) {
  const [units, unit, { pathname }] = [useUnits().data, useChosenUnit(), useLocation()];
  const isWanted = PAGES.some((page) => page.byUnit && matchPath(page.path, pathname));
  if (!unit || !(isWanted || who.member)) return null;
  return (
    <Select
      className="unit-picker"
      aria-label={common.unit}
      value={unit.id}
      onChange={(id) => chosenUnit.set(id)}
      options={units?.map(({ id, name }) => ({ value: id, label: name }))}
      showSearch={{ optionFilterProp: ["value", "label"] }}
      popupMatchSelectWidth={280}
    />
  );
}

function AccountMenu({ who }: { who: Identity }) {
  const [navigate, { message }] = [useNavigate(), App.useApp()];
  const name = useApi("GET /v1/account", who.isPerson ? {} : null).data?.user.name;
  const button = useRef<HTMLButtonElement>(null);
  const leave = () =>
    signOut().then(
      () => navigate("/sign-in"),
      (error) => void message.error(<RefusalText error={error} />),
    );
  const items = [
    {
      key: "who",
      label: [roles[who.role], who.member].filter(Boolean).join(" · "),
      disabled: true,
    },
    { key: "account", label: t.account, onClick: () => navigate("/account") },
    { key: "out", label: t.signOut, onClick: leave },
  ];
  return (
    <Dropdown
      menu={{ items }}
      trigger={["click"]}
      autoFocus
      onOpenChange={(isOpen) => isOpen || button.current?.focus()}
    >
      <Button ref={button} type="text" icon={<UserOutlined />} aria-label={t.account}>
        <span className="own-name">{name ?? roles[who.role]}</span>
      </Button>
    </Dropdown>
  );
}
