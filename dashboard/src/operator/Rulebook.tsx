/** The rules in force, those that are scheduled, and a draft of the next change. */

import { App, Button, Input, Upload } from "antd";
import { useState } from "react";
import { api } from "../api/client";
import { useApi } from "../api/queries";
import type { Body, Schemas } from "../api/routes";
import { TextField } from "../parts/fields";
import { FormButton } from "../parts/forms";
import { Prose } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable } from "../parts/tables";
import { words } from "../words/language";
import { common } from "../words/terms";
import { matches, SMALL, useIsOperator } from "./parts";
import { changesBetween, readText, rulebookOf, type Settings, settingsOf, textOf } from "./rules";

const t = words({
  setting: ["Setting", "参数"],
  value: ["Value", "取值"],
  inForce: ["In force", "现行"],
  next: ["From tomorrow", "次日起"],
  scheduled: ["Scheduled changes", "已排定的变更"],
  draft: ["Draft, not yet sent", "草稿（尚未提交）"],
  schedule: ["Schedule", "提交变更"],
  discard: ["Discard", "放弃"],
  tomorrow: [
    "The rules change as the next day begins. A series keeps those that it was announced under.",
    "规则自次日零时起变更。已公告的交易序列仍适用公告时的规则。",
  ],
  same: ["It is the same as the rules in force.", "与现行规则相同。"],
  none: ["No setting fits.", "没有符合条件的参数。"],
  find: ["Find a setting", "查找参数"],
  load: ["Load a file", "导入文件"],
  badFile: [
    "Choose a file that `wattbook rulebook FILE --json` has written.",
    "请选择由 `wattbook rulebook FILE --json` 生成的文件。",
  ],
});

export default function Rulebook() {
  const query = useApi("GET /v1/rulebook", {}, { live: ["market"] });
  return <Loaded query={query}>{(rulebooks) => <Rules {...rulebooks} />}</Loaded>;
}

function Rules({ current, next }: Schemas["Rulebooks"]) {
  const [isOperator, { message }] = [useIsOperator(), App.useApp()];
  const [wanted, setWanted] = useState("");
  const [draft, setDraft] = useState<Settings | null>(null);
  const inForce = settingsOf(current);
  // A change replaces any that is scheduled, so it starts from that one.
  const latest = draft ?? settingsOf(next ?? current);

  async function load(file: File) {
    try {
      const loaded = settingsOf(JSON.parse(await file.text()));
      if (!loaded.has("market")) throw new TypeError("Not a rulebook");
      setDraft(loaded);
    } catch {
      void message.error(t.badFile, 8);
    }
    return Upload.LIST_IGNORE;
  }

  async function schedule(settings: Settings, reason: string) {
    const body = { rulebook: rulebookOf(settings), reason } as Body<"PUT /v1/rulebook">;
    await api("PUT /v1/rulebook", { body });
    setDraft(null);
  }

  const edit = (key: string) => (
    <FormButton<{ text?: string }>
      label={common.edit}
      title={key}
      button={SMALL}
      submit={common.save}
      initial={{ text: textOf(latest.get(key)) }}
      onSubmit={async ({ text = "" }) =>
        setDraft(new Map(latest).set(key, readText(text, inForce.get(key))))
      }
    >
      <TextField name="text" label={t.value} optional />
    </FormButton>
  );
  const actions = (
    <>
      <Input
        allowClear
        aria-label={t.find}
        placeholder={t.find}
        style={{ width: 200 }}
        value={wanted}
        onChange={({ target }) => setWanted(target.value)}
      />
      {isOperator && (
        <Upload accept=".json" showUploadList={false} beforeUpload={load}>
          <Button>{t.load}</Button>
        </Upload>
      )}
    </>
  );
  return (
    <Screen actions={actions}>
      {draft && (
        <Panel
          title={t.draft}
          flush
          actions={
            <>
              <Button onClick={() => setDraft(null)}>{t.discard}</Button>
              <FormButton<{ reason: string }>
                label={t.schedule}
                submit={t.schedule}
                button={{ type: "primary" }}
                width={640}
                onSubmit={({ reason }) => schedule(draft, reason)}
              >
                <Changes from={inForce} to={draft} />
                <p>{t.tomorrow}</p>
                <TextField name="reason" label={common.reason} />
              </FormButton>
            </>
          }
        >
          <Changes from={inForce} to={draft} />
        </Panel>
      )}
      {next && (
        <Panel title={t.scheduled} flush>
          <Changes from={inForce} to={settingsOf(next)} />
        </Panel>
      )}
      <Panel title={current.regulation} flush>
        <DataTable
          className="folding"
          rows={[...inForce].filter(([key]) => matches(wanted, key))}
          rowKey={([key]) => key}
          empty={t.none}
          pagination={{
            pageSize: 20,
            hideOnSinglePage: true,
            showSizeChanger: false,
            size: "small",
          }}
          columns={[
            column(t.setting, ([key]) => <span className="code">{key}</span>),
            column(t.inForce, ([, value]) => <Prose>{textOf(value)}</Prose>),
            isOperator && column(common.actions, ([key]) => key !== "market" && edit(key)),
          ]}
        />
      </Panel>
    </Screen>
  );
}

function Changes({ from, to }: { from: Settings; to: Settings }) {
  return (
    <DataTable
      rows={changesBetween(from, to)}
      rowKey={(change) => change.key}
      empty={t.same}
      columns={[
        column(t.setting, (change) => <span className="code">{change.key}</span>),
        column(t.inForce, (change) => <Prose>{change.from}</Prose>),
        column(t.next, (change) => <Prose>{change.to}</Prose>),
      ]}
    />
  );
}
