import { Button, Checkbox, Form, Input, Select } from "antd";
import { useState } from "react";
import { Link, useNavigate } from "react-router";
import { type Secret, SecretDialog } from "../account/secrets";
import { api } from "../api/client";
import type { Body } from "../api/routes";
import { ApiForm, Field } from "../parts/forms";
import { Choice, DecimalInput } from "../parts/inputs";
import { Panel, Screen } from "../parts/layout";
import { enterWithKey } from "../shell/identity";
import { words } from "../words/language";
import { common, technologies, unitKinds, unitTraits } from "../words/terms";
import { registration } from "./words";

const t = words({
  follow: ["Applied already? Sign in with your key", "已提交申请？凭密钥登录查看进度"],
  company: ["Company", "企业信息"],
  memberHint: ["A short id of your choice, used to sign in.", "自定义的简短编号，登录时使用。"],
  assets: ["Total assets (¥)", "资产总额（元）"],
  assetsHint: ["For retailers and aggregators.", "售电公司和聚合商必填。"],
  group: ["Group", "所属集团"],
  missing: ["Papers still missing", "暂缺材料"],
  missingHint: [
    "Storage and virtual plants may register provisionally.",
    "独立储能和虚拟电厂可缺省注册。",
  ],
  unitId: ["Unit id", "交易单元编号"],
  unitName: ["Unit name", "交易单元名称"],
  technology: ["Technology", "发电类型"],
  vppSide: ["Aggregates", "聚合类型"],
  node: ["Node", "节点"],
  voltage: ["Voltage (kV)", "电压等级（kV）"],
  agency: ["Grid agency that buys for it now", "现代理购电单元"],
  addUnit: ["Add a unit", "添加交易单元"],
  removeUnit: ["Remove", "移除"],
  contact: ["Contact", "联系信息"],
  private: [
    "Only the operator sees these, and they stay out of the log.",
    "以下信息仅交易机构可见，不写入日志。",
  ],
  apply: ["Apply", "提交申请"],
  key: ["Your application's key", "申请密钥"],
  keyUse: [
    "Sign in with it to follow the application. Once that takes effect, it is the key of your first admin.",
    "凭此密钥登录可查看申请进度。注册生效后，它即为贵单位首位管理员的密钥。",
  ],
});

const contact = words({
  legal_representative: ["Legal representative", "法定代表人"],
  identity_number: ["Representative's identity number", "法定代表人证件号码"],
  contact_person: ["Contact person", "联系人"],
  phone: ["Phone", "电话"],
  email: ["E-mail", "电子邮箱"],
  address: ["Address", "地址"],
  bank_account: ["Bank account", "银行账户"],
});

const vppSides = words({
  generation: ["Generation", "发电类"],
  consumption: ["Consumption", "负荷类"],
  hybrid: ["Both", "混合类"],
});

const REQUIRED = ["legal_representative", "identity_number"];
const BLAME = {
  member_id_taken: "member",
  credit_code_taken: "credit_code",
  too_few_assets: "assets",
  not_provisional: "missing",
};

export default function Join() {
  const [secret, setSecret] = useState<Secret | null>(null);
  const navigate = useNavigate();
  async function apply(body: Body<"POST /v1/applications">) {
    const { key } = await api("POST /v1/applications", { body });
    setSecret({ title: t.key, use: t.keyUse, text: key });
  }
  function follow() {
    void navigate("/application");
    // If this fails, that page asks for the key.
    enterWithKey(secret?.text ?? "").catch(() => {});
  }
  return (
    <Screen actions={<Link to="/application">{t.follow}</Link>}>
      <ApiForm
        onSubmit={apply}
        initial={{ registration: { units: [{}] } }}
        submit={t.apply}
        blame={BLAME}
      >
        <div className="stack" style={{ maxWidth: 960, marginBottom: 12 }}>
          <Panel title={t.company}>
            <div className="fields wide">
              <Field name={["registration", "company", "name"]} label={registration.company}>
                <Input />
              </Field>
              <Field
                name={["registration", "company", "credit_code"]}
                label={registration.creditCode}
              >
                <Input maxLength={18} />
              </Field>
              <Field
                name={["registration", "member"]}
                label={registration.member}
                extra={t.memberHint}
              >
                <Input />
              </Field>
              <Field
                name={["registration", "assets"]}
                label={t.assets}
                extra={t.assetsHint}
                optional
              >
                <DecimalInput />
              </Field>
              <Field name={["registration", "group"]} label={t.group} optional>
                <Input />
              </Field>
              <Field
                name={["registration", "missing"]}
                label={t.missing}
                extra={t.missingHint}
                optional
              >
                <Select mode="tags" notFoundContent={null} />
              </Field>
            </div>
          </Panel>
          <Form.List name={["registration", "units"]}>
            {(units, { add, remove }) => (
              <>
                {units.map(({ key, name }) => (
                  <Panel
                    key={key}
                    title={`${common.unit} ${name + 1}`}
                    actions={
                      units.length > 1 && (
                        <Button size="small" onClick={() => remove(name)}>
                          {t.removeUnit}
                        </Button>
                      )
                    }
                  >
                    <UnitFields index={name} />
                  </Panel>
                ))}
                <Button type="dashed" onClick={() => add({})}>
                  {t.addUnit}
                </Button>
              </>
            )}
          </Form.List>
          <Panel title={t.contact} actions={<span className="muted">{t.private}</span>}>
            <div className="fields wide">
              {Object.entries(contact).map(([name, label]) => (
                <Field
                  key={name}
                  name={["contact", name]}
                  label={label}
                  optional={!REQUIRED.includes(name)}
                >
                  <Input />
                </Field>
              ))}
            </div>
          </Panel>
        </div>
      </ApiForm>
      <SecretDialog secret={secret} onClose={follow} />
    </Screen>
  );
}

function UnitFields({ index }: { index: number }) {
  const kind = Form.useWatch(["registration", "units", index, "kind"]);
  const { grid_agency: _, ...kinds } = unitKinds;
  const field = (name: string) => ({ name: [index, name], list: "registration.units" });
  // What belongs to one kind must not be sent after another is chosen.
  const ofKind = (name: string) => ({ ...field(name), preserve: false });
  return (
    <div className="fields wide">
      <Field {...field("id")} label={t.unitId}>
        <Input />
      </Field>
      <Field {...field("name")} label={t.unitName}>
        <Input />
      </Field>
      <Field {...field("kind")} label={common.kind}>
        <Choice of={kinds} />
      </Field>
      <Field {...field("capacity_mw")} label={registration.capacity}>
        <DecimalInput />
      </Field>
      <Field {...field("voltage_kv")} label={t.voltage} optional>
        <DecimalInput />
      </Field>
      <Field {...field("node")} label={t.node} optional>
        <Input />
      </Field>
      {kind === "generator" && (
        <>
          <Field {...ofKind("technology")} label={t.technology}>
            <Choice of={technologies} />
          </Field>
          <Field {...ofKind("green_register_id")} label={unitTraits.green_register_id} optional>
            <Input />
          </Field>
        </>
      )}
      {kind === "vpp" && (
        <Field {...ofKind("vpp_side")} label={t.vppSide}>
          <Choice of={vppSides} />
        </Field>
      )}
      {kind === "consumer" && (
        <>
          <Field {...ofKind("agency")} label={t.agency} optional>
            <Input />
          </Field>
          <Field {...ofKind("energy_intensive")} label=" " valuePropName="checked">
            <Checkbox>{unitTraits.energy_intensive}</Checkbox>
          </Field>
          <Field {...ofKind("captive_coal")} label=" " valuePropName="checked">
            <Checkbox>{unitTraits.captive_coal}</Checkbox>
          </Field>
        </>
      )}
    </div>
  );
}
