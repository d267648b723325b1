/** The forms that apply for a change to a registration. */

import { Checkbox, Input } from "antd";
import type { ReactNode } from "react";
import { api } from "../api/client";
import { useAll } from "../api/queries";
import type { Body, Schemas } from "../api/routes";
import { TextField } from "../parts/fields";
import { Field, FormButton } from "../parts/forms";
import { Choice, DayInput, DecimalInput } from "../parts/inputs";
import { UnitFields } from "../parts/UnitFields";
import { useToday } from "../shell/clock";
import { type Unit, useUnit } from "../shell/market";
import { addDays } from "../values/time";
import { words } from "../words/language";
import { common, unitTraits } from "../words/terms";
import { exitGrounds, particulars } from "./particulars";

const t = words({
  applied: ["Applied. Commit to it under Applications.", "已申请，请在申请记录中提交承诺。"],
  company: ["Change details", "变更企业信息"],
  contact: ["Replace contact", "变更联系信息"],
  add: ["Add a unit", "新增交易单元"],
  change: ["Change", "变更"],
  leave: ["Apply to leave", "申请注销"],
  leaving: [
    "From the public notice on, you may only reduce your positions.",
    "自公示之日起，只能减少持仓。",
  ],
  grounds: ["Grounds", "注销情形"],
  stays: ["What you leave empty stays as it is.", "留空的项目保持不变。"],
});

const contactFields = words({
  legal_representative: ["Legal representative", "法定代表人"],
  identity_number: ["Their identity number", "法定代表人证件号码"],
  contact_person: ["Contact person", "联系人"],
  phone: ["Phone", "电话"],
  email: ["Email", "电子邮箱"],
  address: ["Address", "地址"],
  bank_account: ["Bank account", "银行账号"],
});

interface ChangeProps<V> {
  label: string;
  title?: string;
  initial?: object;
  bodyOf: (values: V) => Body<"POST /v1/members/{id}/changes">;
  children: ReactNode;
}

function Change<V>({ bodyOf, ...form }: ChangeProps<V>) {
  const path = { id: useUnit().member };
  const apply = (values: V) => api("POST /v1/members/{id}/changes", { path, body: bodyOf(values) });
  return (
    <FormButton<V>
      {...form}
      button={{ size: "small" }}
      width={640}
      done={t.applied}
      onSubmit={apply}
    />
  );
}

export function ChangeCompany({ member: { company, missing } }: { member: Schemas["MemberView"] }) {
  return (
    <Change<Schemas["CompanyInput"] & Pick<Schemas["ChangeInput"], "assets" | "completes">>
      label={t.company}
      initial={company}
      bodyOf={({ name, credit_code = null, ...more }) => {
        const isSame = name === company.name && credit_code === (company.credit_code ?? null);
        return { change: { ...more, company: isSame ? null : { name, credit_code } } };
      }}
    >
      <div className="fields">
        <Field name="name" label={common.name}>
          <Input />
        </Field>
        <Field name="credit_code" label={particulars.credit_code} optional>
          <Input />
        </Field>
        <Field name="assets" label={particulars.assets} optional>
          <DecimalInput />
        </Field>
      </div>
      {missing.length > 0 && (
        <Field name="completes" valuePropName="checked">
          <Checkbox>{particulars.completes}</Checkbox>
        </Field>
      )}
    </Change>
  );
}

export function ChangeContact() {
  return (
    <Change<Schemas["ContactInput"]> label={t.contact} bodyOf={(contact) => ({ contact })}>
      <div className="fields">
        {Object.entries(contactFields).map(([name, label]) => (
          <Field
            key={name}
            name={name}
            label={label}
            optional={!["legal_representative", "identity_number"].includes(name)}
          >
            <Input autoComplete="off" />
          </Field>
        ))}
      </div>
    </Change>
  );
}

export function AddUnit() {
  return (
    <Change<Schemas["UnitTermsInput"]>
      label={t.add}
      bodyOf={(unit) => ({ change: { new_units: [unit] } })}
    >
      <UnitFields />
    </Change>
  );
}

const PLANT_FIGURES = [
  "rated_mw",
  "least_stable_mw",
  "ramp_mw_a_minute",
  "station_use_rate",
] as const;

export function ChangeUnit({ unit }: { unit: Unit }) {
  const isPlant = unit.kind === "generator" || unit.kind === "storage";
  const earlier = useAll(
    "GET /v1/units/{id}/parameters",
    isPlant ? { path: { id: unit.id } } : null,
  ).data;
  return (
    <Change<Omit<Schemas["UnitChangeInput"], "unit">>
      label={t.change}
      title={`${t.change}: ${unit.name}`}
      initial={{ first_day: addDays(useToday(), 1) }}
      bodyOf={({ parameters, ...more }) => {
        // New parameters replace the old as a whole.
        const isGiven = Object.keys(parameters ?? {}).length > 0;
        const whole = isGiven ? { ...earlier?.at(-1)?.parameters, ...parameters } : null;
        return { change: { units: [{ ...more, unit: unit.id, parameters: whole }] } };
      }}
    >
      <p className="muted">{t.stays}</p>
      <div className="fields">
        <Field name="first_day" label={particulars.first_day}>
          <DayInput />
        </Field>
        <Field name="capacity_mw" label={particulars.capacity_mw} optional>
          <DecimalInput />
        </Field>
        <Field name="voltage_kv" label={particulars.voltage_kv} optional>
          <DecimalInput />
        </Field>
        {unit.kind === "generator" && (
          <Field name="green_register_id" label={unitTraits.green_register_id} optional>
            <Input />
          </Field>
        )}
        {earlier &&
          PLANT_FIGURES.map((name) => (
            <Field key={name} name={["parameters", name]} label={particulars[name]} optional>
              <DecimalInput />
            </Field>
          ))}
      </div>
      {earlier && (
        <Field name="retrofit" valuePropName="checked">
          <Checkbox>{particulars.retrofit}</Checkbox>
        </Field>
      )}
    </Change>
  );
}

export function ApplyToLeave() {
  const path = { id: useUnit().member };
  return (
    <FormButton<Schemas["ExitInput"]>
      label={t.leave}
      button={{ size: "small", danger: true }}
      done={t.applied}
      onSubmit={(body) => api("POST /v1/members/{id}/exit", { path, body })}
    >
      <p>{t.leaving}</p>
      <Field name="grounds" label={t.grounds}>
        <Choice of={exitGrounds} />
      </Field>
      <TextField name="reason" label={common.reason} />
    </FormButton>
  );
}
