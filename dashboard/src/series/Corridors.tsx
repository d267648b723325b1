import { Input } from "antd";
import { api } from "../api/client";
import type { Body, Schemas } from "../api/routes";
import { Field, FormButton } from "../parts/forms";
import { Choice, DayInput, DecimalInput, UnitSelect } from "../parts/inputs";
import { Prose } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { column, figureColumn, PagedTable } from "../parts/tables";
import { useHasRole } from "../shell/identity";
import { words } from "../words/language";
import { common } from "../words/terms";
import { t as shared } from "./terms";

const t = words({
  publish: ["Publish a corridor", "发布断面限额"],
  direction: ["Direction", "方向"],
  none: ["No corridor is limited.", "暂无断面限额。"],
  limit: ["Limit (MW)", "限额（MW）"],
  first: ["First day", "起始日"],
  last: ["Last day", "截止日"],
  lift: ["Lift", "解除"],
  lifts: ["Later clearings will not be bound by this limit.", "此后的出清不再受该限额约束。"],
});

const directions = words({ export: ["Net export", "净送出"], import: ["Net import", "净受入"] });

function Publish({ standing }: { standing?: Schemas["CorridorPublished"] }) {
  return (
    <FormButton<Body<"PUT /v1/corridors/{corridor_id}"> & { corridor_id: string }>
      label={standing ? common.edit : t.publish}
      button={standing ? { size: "small" } : { type: "primary" }}
      initial={{ corridor_id: standing?.corridor_id, direction: "export", ...standing?.corridor }}
      onSubmit={({ corridor_id, ...body }) =>
        api("PUT /v1/corridors/{corridor_id}", { path: { corridor_id }, body })
      }
    >
      <div className="fields">
        <Field name="corridor_id" label={shared.code}>
          <Input disabled={Boolean(standing)} />
        </Field>
        <Field name="name" label={common.name}>
          <Input />
        </Field>
        <Field name="direction" label={t.direction}>
          <Choice of={directions} />
        </Field>
        <Field name="limit_mw" label={t.limit}>
          <DecimalInput />
        </Field>
        <Field name="first_day" label={t.first}>
          <DayInput style={{ width: "100%" }} />
        </Field>
        <Field name="last_day" label={t.last}>
          <DayInput style={{ width: "100%" }} />
        </Field>
      </div>
      <Field name="units" label={common.unit}>
        <UnitSelect mode="multiple" />
      </Field>
    </FormButton>
  );
}

export default function Corridors() {
  const isDispatcher = useHasRole("dispatcher");
  return (
    <Screen actions={isDispatcher && <Publish />}>
      <Panel flush>
        <PagedTable
          route="GET /v1/corridors"
          input={{}}
          live={["series"]}
          empty={t.none}
          rowKey={(each) => each.corridor_id}
          columns={[
            column(shared.code, (each) => each.corridor_id),
            column(common.name, ({ corridor }) => corridor?.name),
            column(t.direction, ({ corridor }) => corridor && directions[corridor.direction]),
            figureColumn(t.limit, ({ corridor }) => corridor?.limit_mw, 0),
            column(t.first, ({ corridor }) => corridor?.first_day),
            column(t.last, ({ corridor }) => corridor?.last_day),
            column(common.unit, ({ corridor }) => <Prose>{corridor?.units.join(", ")}</Prose>),
            isDispatcher &&
              column(common.actions, (each) => (
                <div className="row">
                  <Publish standing={each} />
                  <FormButton
                    label={t.lift}
                    button={{ size: "small", danger: true }}
                    onSubmit={() =>
                      api("DELETE /v1/corridors/{corridor_id}", {
                        path: { corridor_id: each.corridor_id },
                      })
                    }
                  >
                    <p>{t.lifts}</p>
                  </FormButton>
                </div>
              )),
          ]}
        />
      </Panel>
    </Screen>
  );
}
