import { LeftOutlined, RightOutlined } from "@ant-design/icons";
import type { UseQueryResult } from "@tanstack/react-query";
import { Button, Table, type TableColumnType, type TableProps } from "antd";
import { type ReactNode, useState } from "react";
import { type AnyInput, readPage } from "../api/client";
import { type Freshness, useRead } from "../api/queries";
import type { Input, Item, ListRoute } from "../api/routes";
import type { Decimal } from "../values/decimal";
import type { Precision } from "../values/time";
import { words } from "../words/language";
import { common } from "../words/terms";
import { Figure, Time } from "./figures";
import { Failure, Loading, Nothing } from "./states";

const t = words({
  previous: ["Previous page", "上一页"],
  next: ["Next page", "下一页"],
  page: [(page: number) => `Page ${page}`, (page: number) => `第 ${page} 页`],
});

const MOST_ON_A_PHONE = 3;

/** A function, because only then does TypeScript infer a table's rows before its columns. */
export type Column<T> = () => TableColumnType<T>;
type Maybe<T> = T | null | undefined;

const NONE = <span className="muted none">–</span>;

export function column<T>(
  title: ReactNode,
  show: (row: T) => ReactNode,
  { align, ...more }: TableColumnType<T> = {},
): Column<T> {
  // On a phone, a cell shows its column's title itself, and a class lets it align otherwise.
  const isNamed = typeof title === "string" && title !== "" && title !== common.actions;
  const cell: object = isNamed ? { "data-title": title } : {};
  return () => ({
    title,
    render: (_, row) => show(row) ?? NONE,
    onCell: () => cell,
    className: align === "right" ? "figures" : undefined,
    ...more,
  });
}

export function figureColumn<T>(title: ReactNode, of: (row: T) => Maybe<Decimal>, places?: number) {
  const show = (row: T) => (of(row) ? <Figure value={of(row)} places={places} /> : null);
  return column<T>(title, show, { align: "right" });
}

export function timeColumn<T>(title: ReactNode, of: (row: T) => Maybe<string>, to?: Precision) {
  return column<T>(title, (row) => (of(row) ? <Time at={of(row)} to={to} /> : null));
}

interface Shown<T> extends Omit<TableProps<T>, "columns" | "dataSource" | "rowKey"> {
  /** One that is false is left out. */
  columns: readonly (Column<T> | false)[];
  /** Without it, rows are told apart by their place. */
  rowKey?: (row: T) => string | number;
  empty?: ReactNode;
}

interface DataTableProps<T> extends Shown<T> {
  /** The rows, undefined while they load, or the query that gives them. */
  rows: readonly T[] | undefined | UseQueryResult<readonly T[]>;
}

/** Rows that are all at hand, 50 to a page. */
export function DataTable<T extends object>(props: DataTableProps<T>) {
  const { rows, columns, rowKey, empty, ...more } = props;
  const query = rows && "refetch" in rows ? rows : null;
  const data = query ? query.data : (rows as readonly T[] | undefined);
  const places = rowKey ? null : new Map(data?.map((row, place) => [row, place]));
  const failure = query?.error && <Failure error={query.error} onRetry={query.refetch} />;
  if (!data) return failure || <Loading />;
  const shown = columns.flatMap((each) => (each ? each() : []));
  return (
    <>
      {failure}
      {data.length === 0 ? (
        <Nothing>{empty}</Nothing>
      ) : (
        <Table<T>
          size="small"
          scroll={{ x: "max-content" }}
          pagination={{ pageSize: 50, hideOnSinglePage: true, showSizeChanger: false }}
          dataSource={data}
          columns={shown}
          className={shown.length > MOST_ON_A_PHONE ? "folding" : undefined}
          rowKey={(row) => rowKey?.(row) ?? places?.get(row) ?? ""}
          {...more}
        />
      )}
    </>
  );
}

interface PagedTableProps<R extends ListRoute> extends Shown<Item<R>>, Freshness {
  route: R;
  input: NoInfer<Input<R>>;
  pageSize?: number;
}

/** One of the API's lists, read a page at a time. */
export function PagedTable<R extends ListRoute>(props: PagedTableProps<R>) {
  const list = JSON.stringify([props.route, props.input]);
  return <Paged key={list} {...(props as unknown as PagedProps)} />;
}

type PagedProps = Shown<object> &
  Freshness & { route: ListRoute; input: AnyInput; pageSize?: number };

function Paged({ route, input, pageSize = 50, live, every, ...shown }: PagedProps) {
  const [cursors, setCursors] = useState<string[]>([]);
  const paging = { limit: pageSize, cursor: cursors.at(-1) };
  const read = () => readPage<object>(route, input, paging);
  const { data, error, refetch } = useRead([route, input, paging], read, { live, every });
  const next = data?.next;
  return (
    <>
      {error && <Failure error={error} onRetry={refetch} />}
      {(data || !error) && <DataTable rows={data?.items} pagination={false} {...shown} />}
      {(next || cursors.length > 0) && (
        <div className="row pager">
          <Button
            size="small"
            icon={<LeftOutlined />}
            aria-label={t.previous}
            disabled={cursors.length === 0}
            onClick={() => setCursors(cursors.slice(0, -1))}
          />
          {t.page(cursors.length + 1)}
          <Button
            size="small"
            icon={<RightOutlined />}
            aria-label={t.next}
            disabled={!next}
            onClick={() => next && setCursors([...cursors, next])}
          />
        </div>
      )}
    </>
  );
}
