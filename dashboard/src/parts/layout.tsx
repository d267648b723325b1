import { type CSSProperties, createContext, type ReactNode, useContext, useId } from "react";

export const PageTitle = createContext("");

interface Titled {
  title?: ReactNode;
  /** Filters and buttons, beside the title. */
  actions?: ReactNode;
  children?: ReactNode;
}

/** A whole page. Its title is the one that it was registered with, unless another is given. */
export function Screen({ title, actions, children }: Titled) {
  const registered = useContext(PageTitle);
  return (
    <div className="screen">
      <div className="heading">
        <h1>{title ?? registered}</h1>
        <div className="row">{actions}</div>
      </div>
      {children}
    </div>
  );
}

/** A region that is named by its title. `flush` is for a table. */
export function Panel({ title, actions, flush, children }: Titled & { flush?: boolean }) {
  const id = useId();
  return (
    <section className="panel" aria-labelledby={title ? id : undefined}>
      {(title || actions) && (
        <div className="heading">
          {title ? <h2 id={id}>{title}</h2> : <span />}
          <div className="row">{actions}</div>
        </div>
      )}
      <div className={flush ? "panel-body flush" : "panel-body"}>{children}</div>
    </section>
  );
}

/** Side by side in these shares, such as `[2, 1]`, and one under another on a narrow screen. */
export function Columns({ shares = [1, 1], children }: { shares?: number[]; children: ReactNode }) {
  const style = { "--columns": shares.map((share) => `minmax(0, ${share}fr)`).join(" ") };
  return (
    <div className="columns" style={style as CSSProperties}>
      {children}
    </div>
  );
}

export type Fact = readonly [label: string, value: ReactNode];

/** Labelled values. An item that is false is left out. */
export function Facts({ items }: { items: readonly (Fact | false | null | undefined)[] }) {
  return (
    <dl className="facts">
      {items.map(
        (item) =>
          item && (
            <div key={item[0]}>
              <dt>{item[0]}</dt>
              <dd>{item[1] ?? "–"}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
