/** What surrounds every page: the header, the menu and the banners. */

import { Alert, Drawer } from "antd";
import { lazy, Suspense, useEffect, useRef, useState } from "react";
import { Link, useLocation, useNavigationType } from "react-router";
import { factorWanted } from "../api/client";
import { feed } from "../feed/hooks";
import { useStore } from "../values/store";
import { chosenLanguage, say, words } from "../words/language";
import { Header } from "./Header";
import { useIdentity } from "./identity";
import { Backgrounds, Pages } from "./Pages";
import { menuOf } from "./sections";

const FactorDialog = lazy(() => import("../account/FactorDialog"));

const t = words({
  menu: ["Menu", "菜单"],
  skip: ["Skip to the page", "跳到正文"],
  back: ["Back to the menu", "返回菜单"],
  down: [
    "The connection is down, so these figures may be old. Your orders stay in the market. Reconnecting…",
    "连接已断开，页面数据可能已过时。已提交的申报仍然有效。正在重新连接…",
  ],
});

const focusOn = (selector: string, options?: FocusOptions) =>
  document.querySelector<HTMLElement>(selector)?.focus(options);

/** A new page takes the focus. A redirect does not, so a visit starts from the top. */
function FocusOnArrival() {
  const [{ pathname }, how] = [useLocation(), useNavigationType()];
  const shown = useRef(pathname);
  useEffect(() => {
    if (shown.current !== pathname && how !== "REPLACE") focusOn("main", { preventScroll: true });
    shown.current = pathname;
  }, [pathname, how]);
  return null;
}

export function Frame() {
  const [who, spoken] = [useIdentity(), useStore(chosenLanguage)];
  const [isMenuOpen, setMenuOpen] = useState(false);
  const wantsFactor = useStore(factorWanted) !== null;
  const isDown = useStore(feed.status) === "down";
  return (
    <div className="frame">
      <button type="button" className="skip" onClick={() => focusOn("main")}>
        {t.skip}
      </button>
      <div className="top">
        <Header menuLabel={t.menu} onMenu={() => setMenuOpen(true)} />
        {isDown && <Alert banner type="warning" title={t.down} />}
      </div>
      <div className="side">
        <Navigation />
        <button
          type="button"
          className="skip"
          onClick={() =>
            focusOn(".side [aria-current=page], .side nav:not(:has([aria-current=page])) a")
          }
        >
          {t.back}
        </button>
      </div>
      <Drawer
        title={t.menu}
        placement="left"
        size={260}
        open={isMenuOpen}
        onClose={() => setMenuOpen(false)}
        styles={{ body: { padding: 0 } }}
        destroyOnHidden
      >
        <Navigation onChoice={() => setMenuOpen(false)} />
      </Drawer>
      <main tabIndex={-1} key={`${who?.key_id} ${spoken}`}>
        <Pages />
      </main>
      <FocusOnArrival />
      <Backgrounds key={who?.key_id} />
      <Suspense>{wantsFactor && <FactorDialog />}</Suspense>
    </div>
  );
}

function Navigation({ onChoice }: { onChoice?: () => void }) {
  const sections = menuOf(useIdentity());
  const { pathname } = useLocation();
  const current = sections
    .flatMap((section) => section.pages.map((page) => page.path))
    .filter((path) => `${pathname}/`.startsWith(`${path}/`))
    .sort()
    .at(-1);
  return (
    <nav aria-label={t.menu}>
      {sections.map(({ title, icon, pages }) => (
        <section key={title[0]}>
          <h2>
            <span aria-hidden>{icon}</span> {say(title)}
          </h2>
          {pages.map(({ path, title }) => (
            <Link key={path} to={path} onClick={onChoice} aria-current={path === current && "page"}>
              {say(title)}
            </Link>
          ))}
        </section>
      ))}
    </nav>
  );
}
