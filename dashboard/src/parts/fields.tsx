/** Fields that many forms have. */

import { Checkbox, Input } from "antd";
import { Field } from "./forms";

interface Named {
  name: string;
  label: string;
}

export const TextField = (field: Named & { optional?: boolean; extra?: string }) => (
  <Field {...field}>
    <Input.TextArea rows={3} />
  </Field>
);

export const FlagField = ({ name, label }: Named) => (
  <Field name={name} valuePropName="checked">
    <Checkbox>{label}</Checkbox>
  </Field>
);
