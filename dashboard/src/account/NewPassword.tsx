import { type FormRule, Input } from "antd";
import { Field } from "../parts/forms";
import { words } from "../words/language";

const t = words({
  password: ["New password", "新密码"],
  rule: [
    "12 characters or more, and not containing your login.",
    "至少 12 个字符，且不包含登录名。",
  ],
  again: ["The same again", "确认新密码"],
  differs: ["The two passwords differ.", "两次输入的密码不一致。"],
});

const matches: FormRule = (form) => ({
  validator: async (_, again) => {
    if (again && again !== form.getFieldValue("password")) throw new Error(t.differs);
  },
});

export function NewPassword() {
  return (
    <>
      <Field name="password" label={t.password} extra={t.rule}>
        <Input.Password autoComplete="new-password" />
      </Field>
      <Field name="again" label={t.again} dependencies={["password"]} rules={[matches]}>
        <Input.Password autoComplete="new-password" />
      </Field>
    </>
  );
}
