import { type ThemeConfig, theme } from "antd";
import { kept, useStore } from "../values/store";

export const chosenTheme = kept("theme");

/** In China red is up and buying, and green is down and selling. Each is also a CSS variable. */
const LIGHT = {
  buy: "#c9252d",
  sell: "#0a7d47",
  accent: "#1f5fbf",
  warning: "#a85f00",
  text: "#1b2330",
  muted: "#5d6878",
  line: "#dfe3ea",
  edge: "#c9d0da",
  panel: "#ffffff",
  ground: "#f2f4f7",
};

export type Palette = typeof LIGHT;

const DARK: Palette = {
  buy: "#ff7276",
  sell: "#3cc98a",
  accent: "#6ba5ff",
  warning: "#f0b04a",
  text: "#e2e7ef",
  muted: "#98a3b4",
  line: "#2a3342",
  edge: "#4a566b",
  panel: "#161c26",
  ground: "#0e131b",
};

export function useIsDark(): boolean {
  const chosen = useStore(chosenTheme);
  return chosen ? chosen === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
}

export const usePalette = () => (useIsDark() ? DARK : LIGHT);

export const FONT =
  'system-ui, -apple-system, "Segoe UI", "PingFang SC", "Microsoft YaHei", "Noto Sans CJK SC", sans-serif';

export function themeOf(palette: Palette): ThemeConfig {
  const isDark = palette === DARK;
  return {
    algorithm: isDark ? theme.darkAlgorithm : theme.defaultAlgorithm,
    token: {
      colorPrimary: isDark ? "#3b7fe8" : palette.accent,
      // The ring around what has the focus. Ant Design's own is too pale to find.
      colorPrimaryBorder: palette.accent,
      lineWidthFocus: 2,
      colorError: isDark ? "#ff6166" : palette.buy,
      colorInfo: palette.accent,
      colorLink: palette.accent,
      colorText: palette.text,
      colorTextSecondary: palette.muted,
      colorTextDescription: palette.muted,
      colorBgContainer: palette.panel,
      colorBgLayout: palette.ground,
      colorBgElevated: isDark ? "#1d2532" : palette.panel,
      colorBorder: palette.edge,
      colorBorderSecondary: palette.line,
      fontFamily: FONT,
      colorTextPlaceholder: isDark ? "#737f91" : "#8791a0",
      fontSize: 13,
      fontSizeSM: 12,
      borderRadius: 4,
      controlHeight: 30,
      motion: false,
    },
    components: {
      // The primary colour suits a button's ground. As text in the dark theme, it is too dim.
      Pagination: { itemActiveColor: palette.accent },
      Radio: { colorPrimary: palette.accent },
      Tabs: { itemSelectedColor: palette.accent },
      Tag: isDark ? { purple7: "#c3a0f2", blue7: palette.accent } : {},
      Form: { itemMarginBottom: 14, verticalLabelPadding: "0 0 3px" },
      Table: { cellPaddingBlockSM: 5, headerColor: palette.muted, headerBg: palette.panel },
    },
  };
}
