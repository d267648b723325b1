/** From an address to its page, which loads when it is first opened. */

import { Component, lazy, type ReactNode, Suspense, useEffect } from "react";
import { Navigate, Route, Routes, useLocation } from "react-router";
import { refuse } from "../api/refusal";
import { PageTitle } from "../parts/layout";
import { Failure, Loaded, Loading, Nothing } from "../parts/states";
import { say, words } from "../words/language";
import { useIdentity } from "./identity";
import { UnitContext, useChosenUnit, useUnits } from "./market";
import type { PageEntry } from "./page";
import { mayOpen, menuOf, PAGES } from "./sections";

const SignIn = lazy(() => import("../account/SignIn"));
const LOADED = PAGES.map((page) => ({
  page,
  Content: lazy(page.load),
  Background: page.background && lazy(page.background),
}));

const t = words({
  noPage: ["There is no such page.", "页面不存在。"],
  notYours: ["This page is for another role.", "当前角色无权查看此页面。"],
  noUnit: ["There is no unit to show.", "暂无交易单元。"],
  broken: [
    "This page could not be shown. The exchange may be unreachable, or have been upgraded.",
    "页面无法显示。交易平台可能无法连接，或已升级。",
  ],
});

export function Pages() {
  const [who, { pathname }] = [useIdentity(), useLocation()];
  const home = <Navigate replace to={menuOf(who)[0]?.pages[0]?.path ?? "/sign-in"} />;
  return (
    <Boundary key={pathname}>
      <Suspense fallback={<Loading />}>
        <Routes>
          <Route path="/" element={home} />
          <Route path="/sign-in" element={who ? home : <SignIn />} />
          {LOADED.map(({ page, Content }) => (
            <Route
              key={page.path}
              path={page.path}
              element={
                <Gate page={page}>
                  <Content />
                </Gate>
              }
            />
          ))}
          <Route path="*" element={<Nothing>{t.noPage}</Nothing>} />
        </Routes>
      </Suspense>
    </Boundary>
  );
}

export function Backgrounds() {
  const who = useIdentity();
  return LOADED.map(
    ({ page, Background }) =>
      Background &&
      mayOpen(page, who) && (
        <Boundary key={page.path}>
          <Suspense>
            <Background />
          </Suspense>
        </Boundary>
      ),
  );
}

function Gate({ page, children }: { page: PageEntry; children: ReactNode }) {
  const [who, title] = [useIdentity(), say(page.title)];
  useEffect(() => {
    document.title = `${title} · Wattbook`;
    scrollTo(0, 0);
    return () => {
      document.title = "Wattbook";
    };
  }, [title]);
  // The address stays, so signing in leads to the page that was asked for.
  if (!mayOpen(page, who)) return who ? <Nothing>{t.notYours}</Nothing> : <SignIn />;
  return (
    <PageTitle value={title}>{page.byUnit ? <ByUnit>{children}</ByUnit> : children}</PageTitle>
  );
}

function ByUnit({ children }: { children: ReactNode }) {
  const [units, unit] = [useUnits(), useChosenUnit()];
  if (!unit) return <Loaded query={units}>{() => <Nothing>{t.noUnit}</Nothing>}</Loaded>;
  return (
    <UnitContext key={unit.id} value={unit}>
      {children}
    </UnitContext>
  );
}

class Boundary extends Component<{ children: ReactNode }, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError = () => ({ hasFailed: true });

  override render() {
    if (!this.state.hasFailed) return this.props.children;
    return <Failure error={refuse(t.broken)} onRetry={() => location.reload()} />;
  }
}
