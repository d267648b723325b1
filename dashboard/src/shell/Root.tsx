import { QueryClientProvider } from "@tanstack/react-query";
import { App, ConfigProvider } from "antd";
import english from "antd/es/locale/en_GB";
import chinese from "antd/es/locale/zh_CN";
import dayjs from "dayjs";
import "dayjs/locale/en-gb";
import "dayjs/locale/zh-cn";
import { useEffect, useLayoutEffect, useMemo, useState } from "react";
import { HashRouter } from "react-router";
import { cache } from "../api/queries";
import { problemOf } from "../api/refusal";
import { Failure, Loading } from "../parts/states";
import { useStore } from "../values/store";
import { chosenLanguage, language, say } from "../words/language";
import { Frame } from "./Frame";
import { enterWithKey, farewell, resume } from "./identity";
import { themeOf, useIsDark, usePalette } from "./theme";

const KEY_LINK = "#key=";

/** The demo's links carry a key, which leaves the address before anything else happens. */
async function arrive(): Promise<void> {
  if (!location.hash.startsWith(KEY_LINK)) return resume();
  const key = new URLSearchParams(location.hash.slice(1)).get("key") ?? "";
  history.replaceState(null, "", "#/");
  await enterWithKey(key, { fromLink: true }).catch((error) => {
    farewell.set(problemOf(error));
    history.replaceState(null, "", "#/sign-in");
  });
}

const arrival = arrive();

// Such a link, pasted into a tab that shows the dashboard, would load nothing by itself.
addEventListener("popstate", (event) => {
  if (!location.hash.startsWith(KEY_LINK)) return;
  event.stopImmediatePropagation();
  location.reload();
});

export function Root() {
  useStore(chosenLanguage);
  const [palette, isDark, spoken] = [usePalette(), useIsDark(), language()];
  const theme = useMemo(() => themeOf(palette), [palette]);
  const [start, setStart] = useState<{ error?: unknown } | null>(null);
  dayjs.locale(say(["en-gb", "zh-cn"]));

  useEffect(() => {
    arrival.then(
      () => setStart({}),
      (error) => setStart({ error }),
    );
  }, []);
  useLayoutEffect(() => {
    const root = document.documentElement;
    root.lang = spoken === "zh" ? "zh-CN" : "en";
    root.style.colorScheme = isDark ? "dark" : "light";
    for (const [name, colour] of Object.entries(palette))
      root.style.setProperty(`--${name}`, colour);
  }, [palette, isDark, spoken]);

  return (
    <ConfigProvider
      theme={theme}
      locale={say([english, chinese])}
      button={{ autoInsertSpace: false }}
      modal={{ style: { top: 32 } }}
    >
      <App>
        <QueryClientProvider client={cache}>
          {!start ? (
            <Loading />
          ) : start.error ? (
            <Failure error={start.error} onRetry={() => location.reload()} />
          ) : (
            <HashRouter>
              <Frame />
            </HashRouter>
          )}
        </QueryClientProvider>
      </App>
    </ConfigProvider>
  );
}
