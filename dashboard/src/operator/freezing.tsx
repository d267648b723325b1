import { Tag } from "antd";
import { api } from "../api/client";
import { useAll } from "../api/queries";
import { Prose } from "../parts/labels";
import { Panel } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable } from "../parts/tables";
import { words } from "../words/language";
import { common, roles } from "../words/terms";
import { ReasonButton } from "./parts";

const t = words({
  accounts: ["Accounts", "账号"],
  account: ["Account", "账号"],
  none: ["It has no key or user.", "暂无密钥或用户。"],
  frozen: ["Frozen", "已冻结"],
  usable: ["Usable", "正常"],
  freeze: ["Freeze", "冻结"],
  unfreeze: ["Unfreeze", "解冻"],
  freezeAll: ["Freeze all", "全部冻结"],
  unfreezeAll: ["Unfreeze all", "全部解冻"],
  freezing: [
    "A frozen account can do nothing until it is unfrozen.",
    "账号冻结后无法进行任何操作，直至解冻。",
  ],
});

/** A member's keys and users, or else `only` those named. */
export function Freezing({ member, only }: { member?: string; only?: readonly string[] }) {
  const keys = useAll("GET /v1/keys", { query: { member } });
  const users = useAll("GET /v1/users", { query: { member } });
  const rows = [
    ...(users.data ?? []).map((user) => ({ ...user, id: user.user_id })),
    ...(keys.data ?? []).map((key) => ({ ...key, id: key.key_id, name: key.label })),
  ].filter(({ id }) => only?.includes(id) ?? true);
  const whole = member && (
    <>
      <ReasonButton
        small
        danger
        label={t.freezeAll}
        subject={member}
        send={(body) =>
          api("POST /v1/members/{member}/accounts/freeze", { path: { member }, body })
        }
      >
        {t.freezing}
      </ReasonButton>
      {rows.some((row) => row.frozen) && (
        <ReasonButton
          small
          label={t.unfreezeAll}
          subject={member}
          send={(body) =>
            api("POST /v1/members/{member}/accounts/unfreeze", { path: { member }, body })
          }
        />
      )}
    </>
  );
  const table = () => (
    <DataTable
      rows={rows}
      rowKey={(row) => row.id}
      empty={t.none}
      columns={[
        column(t.account, (row) => <span className="code">{row.id}</span>),
        column(common.name, (row) => <Prose>{row.name}</Prose>),
        column(common.unit, (row) => <Prose>{row.units.join(", ")}</Prose>),
        column(common.role, (row) => roles[row.role]),
        column(common.status, ({ frozen }) =>
          frozen ? (
            <Prose>
              <Tag color="red">{t.frozen}</Tag> {frozen}
            </Prose>
          ) : (
            t.usable
          ),
        ),
        column(common.actions, ({ id: key_id, frozen }) => (
          <ReasonButton
            small
            danger={!frozen}
            label={frozen ? t.unfreeze : t.freeze}
            subject={key_id}
            send={(body) =>
              api(`POST /v1/accounts/{key_id}/${frozen ? "unfreeze" : "freeze"}`, {
                path: { key_id },
                body,
              })
            }
          />
        )),
      ]}
    />
  );
  return (
    <Panel title={member ? `${t.accounts} · ${member}` : t.accounts} actions={whole} flush>
      <Loaded query={keys}>{() => <Loaded query={users}>{table}</Loaded>}</Loaded>
    </Panel>
  );
}
