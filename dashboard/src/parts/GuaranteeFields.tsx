/** What a form asks of a guarantee's paper. */

import { Input } from "antd";
import { words } from "../words/language";
import { common, guaranteeForms } from "../words/terms";
import { Field } from "./forms";
import { Choice, DayInput, DecimalInput } from "./inputs";

const t = words({
  issuer: ["Issuer", "开立机构"],
  reference: ["Reference", "凭证编号"],
  lastDay: ["Last day", "有效期至"],
});

export function GuaranteeFields() {
  return (
    <>
      <Field name="form" label={common.kind}>
        <Choice of={guaranteeForms} />
      </Field>
      <Field name="issuer" label={t.issuer}>
        <Input />
      </Field>
      <Field name="reference" label={t.reference}>
        <Input />
      </Field>
      <Field name="amount" label={common.amount}>
        <DecimalInput />
      </Field>
      <Field name="last_day" label={t.lastDay}>
        <DayInput style={{ width: "100%" }} />
      </Field>
    </>
  );
}
