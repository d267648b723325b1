import { Facts, Panel, Screen } from "../parts/layout";
import { useIdentity } from "../shell/identity";
import { common, roles } from "../words/terms";

export default function Account() {
  const who = useIdentity();
  if (!who) return null;
  return (
    <Screen>
      <Panel>
        <Facts
          items={[
            [common.role, roles[who.role]],
            [common.member, who.member],
            [common.unit, who.units.join(", ") || null],
          ]}
        />
      </Panel>
    </Screen>
  );
}
