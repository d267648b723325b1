import { Input } from "antd";
import { useState } from "react";
import { api } from "../api/client";
import type { Body } from "../api/routes";
import { Field, FormButton } from "../parts/forms";
import { Filter, UnitSelect } from "../parts/inputs";
import { Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { UnitFields } from "../parts/UnitFields";
import { useParam } from "../shell/address";
import { useUnits } from "../shell/market";
import { words } from "../words/language";
import { common, unitKinds } from "../words/terms";
import { MemberSelect, matches, useIsOperator } from "./parts";
import { registry } from "./terms";
import { UnitTable } from "./unitTables";

const t = words({
  enrol: ["Enrol a unit", "登记交易单元"],
  enrolling: [
    "It can trade at once, with no review or notice. With no member, it becomes a member of its own.",
    "无需审核和公示，登记后即可交易。不选经营主体，则自成一个经营主体。",
  ],
  enrolled: ["The unit is enrolled.", "交易单元已登记。"],
});

export default function Units() {
  const isOperator = useIsOperator();
  const [wanted, setWanted] = useState("");
  const [kind, setKind] = useParam("kind");
  const actions = (
    <>
      <Input
        allowClear
        aria-label={registry.find}
        placeholder={registry.find}
        style={{ width: 200 }}
        onChange={({ target }) => setWanted(target.value)}
      />
      <Filter label={common.kind} of={unitKinds} value={kind} onChange={setKind} />
      {isOperator && (
        <FormButton<Body<"POST /v1/units">>
          label={t.enrol}
          button={{ type: "primary" }}
          done={t.enrolled}
          onSubmit={(body) => api("POST /v1/units", { body })}
        >
          <Enrolment />
        </FormButton>
      )}
    </>
  );
  return (
    <Screen actions={actions}>
      <Panel flush>
        <Loaded query={useUnits()}>
          {(units) => (
            <UnitTable
              rows={units.filter(
                (unit) =>
                  (!kind || unit.kind === kind) && matches(wanted, unit.id, unit.name, unit.member),
              )}
            />
          )}
        </Loaded>
      </Panel>
    </Screen>
  );
}

function Enrolment() {
  return (
    <>
      <p>{t.enrolling}</p>
      <UnitFields agency={<UnitSelect allowClear only={(unit) => unit.kind === "grid_agency"} />}>
        <Field name="member" label={common.member} optional>
          <MemberSelect allowClear />
        </Field>
      </UnitFields>
    </>
  );
}
