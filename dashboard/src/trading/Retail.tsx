/** Who supplies a unit, the packages on offer, and proposing a contract. */

import { Checkbox, Form, Input, Radio } from "antd";
import { api } from "../api/client";
import { useAll } from "../api/queries";
import type { Schemas } from "../api/routes";
import { TextField } from "../parts/fields";
import { ActionButton, Field, FormButton } from "../parts/forms";
import { MonthInput } from "../parts/inputs";
import { Facts, Panel, Screen } from "../parts/layout";
import { column, DataTable } from "../parts/tables";
import { useToday } from "../shell/clock";
import { useHasRole } from "../shell/identity";
import { type Unit, useUnit } from "../shell/market";
import { addMonths, monthOf } from "../values/time";
import { words } from "../words/language";
import { common } from "../words/terms";
import { PackageFields, PackageText, type PackageValues, packageOf } from "./packages";
import { RetailContracts, retail } from "./RetailContracts";

const t = words({
  supply: ["Supply", "购电方式"],
  now: ["Now", "当前"],
  from: [(month: string) => `From ${month}`, (month: string) => `${month} 起`],
  choose: ["Change supply", "变更购电方式"],
  agencyUnit: ["The grid agency's unit id", "代理购电交易单元编号"],
  premium: [
    "Going back to the agency can cost more than its usual price.",
    "转回代理购电可能执行高于常规的代理购电价格。",
  ],
  offers: ["Packages on offer", "在售套餐"],
  noOffers: ["No package is on offer.", "暂无在售套餐。"],
  publish: ["Publish a package", "发布套餐"],
  withdraw: ["Withdraw", "下架"],
  propose: ["Propose a contract", "发起签约"],
  agreed: ["Propose agreed terms", "按协商条款签约"],
  proposed: ["Proposed. The other side must confirm it.", "已发起，待对方确认。"],
  notes: ["Notes", "说明"],
  first: ["First month", "起始月份"],
  last: ["Last month", "结束月份"],
  history: ["The provider may read earlier meter data", "允许售电公司或聚合商查询历史用电数据"],
});

const channels = words({
  wholesale: ["Wholesale market", "批发市场"],
  agency: ["Agency purchase", "电网企业代理购电"],
  retail: ["Retailer or aggregator", "售电公司或聚合商"],
});

type Offer = Schemas["events.retail.Offer"];
type Months = { first_month: string; last_month: string };

const isProvider = (unit: Unit) => unit.kind === "retailer" || unit.kind === "vpp";
const useNextMonth = () => addMonths(monthOf(useToday()), 1);

export default function Retail() {
  const [unit, mayAct] = [useUnit(), useHasRole("trader")];
  const offers = useAll("GET /v1/packages", {
    query: { provider: isProvider(unit) ? unit.id : undefined },
  });
  const act = (offer: Offer) => {
    if (offer.status !== "published") return null;
    if (offer.provider !== unit.id) return <Propose offer={offer} />;
    const withdraw = () =>
      api("DELETE /v1/packages/{package_id}", { path: { package_id: offer.package_id } });
    return (
      <span className="row">
        <Propose offer={offer} />
        <ActionButton size="small" action={withdraw}>
          {t.withdraw}
        </ActionButton>
      </span>
    );
  };
  return (
    <Screen>
      {!isProvider(unit) && (
        <Panel title={t.supply} actions={mayAct && unit.kind === "consumer" && <ChooseSupply />}>
          <Facts
            items={[
              [t.now, channels[unit.channel]],
              ...Object.entries(unit.providers).map(
                ([month, provider]) => [t.from(month), provider ?? channels.wholesale] as const,
              ),
            ]}
          />
        </Panel>
      )}
      <RetailContracts actions={mayAct && <Propose />} />
      <Panel title={t.offers} actions={mayAct && isProvider(unit) && <Publish />} flush>
        <DataTable
          rows={offers}
          rowKey={(offer) => offer.package_id}
          empty={t.noOffers}
          columns={[
            column(common.name, ({ terms }) => terms.name),
            column(retail.provider, (offer) => offer.provider),
            column(retail.months, ({ terms }) => `${terms.first_month} ~ ${terms.last_month}`),
            column(retail.package, ({ terms }) => <PackageText terms={terms.package} />),
            column(
              t.notes,
              ({ terms }) =>
                terms.notes && (
                  <div className="prose" style={{ maxWidth: 280 }}>
                    {terms.notes}
                  </div>
                ),
            ),
            mayAct && column(common.actions, act),
          ]}
        />
      </Panel>
    </Screen>
  );
}

function MonthFields() {
  return (
    <>
      <Field name="first_month" label={t.first}>
        <MonthInput />
      </Field>
      <Field name="last_month" label={t.last}>
        <MonthInput />
      </Field>
    </>
  );
}

function Publish() {
  const unit = useUnit().id;
  return (
    <FormButton<PackageValues & Months & { name: string; notes?: string }>
      label={t.publish}
      button={{ size: "small" }}
      width={720}
      initial={{ first_month: useNextMonth() }}
      onSubmit={({ name, notes, first_month, last_month, ...prices }) =>
        api("POST /v1/packages", {
          body: { unit, name, notes, first_month, last_month, package: packageOf(prices) },
        })
      }
    >
      <div className="fields">
        <Field name="name" label={common.name}>
          <Input />
        </Field>
        <MonthFields />
      </div>
      <PackageFields />
      <TextField name="notes" label={t.notes} optional />
    </FormButton>
  );
}

type Proposal = PackageValues &
  Months & { customer?: string; provider?: string; shares_history?: boolean };

function Propose({ offer }: { offer?: Offer }) {
  const [unit, next] = [useUnit(), useNextMonth()];
  const other = isProvider(unit) ? "customer" : "provider";
  const earliest = offer && offer.terms.first_month > next ? offer.terms.first_month : next;
  function propose(values: Proposal) {
    const {
      customer = unit.id,
      provider = offer?.provider ?? unit.id,
      first_month,
      last_month,
      shares_history,
    } = values;
    const terms = offer ? { package_id: offer.package_id } : { package: packageOf(values) };
    return api("POST /v1/retail-contracts", {
      body: { customer, provider, first_month, last_month, shares_history, ...terms },
    });
  }
  return (
    <FormButton<Proposal>
      label={offer ? t.propose : t.agreed}
      title={offer && `${t.propose}: ${offer.terms.name}`}
      button={{ size: "small" }}
      width={720}
      initial={{ first_month: earliest, last_month: offer?.terms.last_month }}
      done={t.proposed}
      onSubmit={propose}
    >
      <div className="fields">
        {(!offer || other === "customer") && (
          <Field name={other} label={retail[other]}>
            <Input />
          </Field>
        )}
        <MonthFields />
      </div>
      {offer ? (
        <Form.Item>
          <PackageText terms={offer.terms.package} />
        </Form.Item>
      ) : (
        <PackageFields />
      )}
      <Field name="shares_history" valuePropName="checked">
        <Checkbox>{t.history}</Checkbox>
      </Field>
    </FormButton>
  );
}

function ChooseSupply() {
  const unit = useUnit();
  return (
    <FormButton<{ month: string; agency?: string }>
      label={t.choose}
      button={{ size: "small" }}
      initial={{
        month: useNextMonth(),
        channel: unit.channel === "agency" ? "wholesale" : "agency",
      }}
      onSubmit={({ month, agency = null }) =>
        api("PUT /v1/units/{id}/supply", { path: { id: unit.id }, body: { month, agency } })
      }
    >
      <Field name="channel">
        <Radio.Group
          options={(["wholesale", "agency"] as const).map((value) => ({
            value,
            label: channels[value],
          }))}
        />
      </Field>
      <Field name="month" label={t.first}>
        <MonthInput />
      </Field>
      <AgencyField />
    </FormButton>
  );
}

function AgencyField() {
  if (Form.useWatch("channel") !== "agency") return null;
  return (
    <Field name="agency" label={t.agencyUnit} extra={t.premium}>
      <Input />
    </Field>
  );
}
