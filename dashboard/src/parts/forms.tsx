/** Forms that send a request, and show its refusal beside the field that it is about. */

import {
  App,
  Button,
  type ButtonProps,
  Form,
  type FormInstance,
  type FormItemProps,
  type FormProps,
  Modal,
} from "antd";
import {
  createContext,
  type ReactNode,
  useContext,
  useEffect,
  useId,
  useRef,
  useState,
} from "react";
import { refresh } from "../api/queries";
import { fieldOf, problemOf } from "../api/refusal";
import { startTyping } from "../shell/focus";
import { words } from "../words/language";
import { common } from "../words/terms";
import { Failure, RefusalText } from "./states";

const t = words({
  required: ["Fill this in.", "此项必填。"],
  optional: ["optional", "选填"],
});

interface Refused {
  error: unknown;
  field?: string;
}

const RefusedContext = createContext<Refused | null>(null);
/** The names of the fields that can show a refusal. Any other goes above the form's button. */
const NamesContext = createContext(new Set<string>());

export interface ApiFormProps<V> {
  /** Fields that were left empty are left out of `values`. Throw `refuse(...)` to object. */
  onSubmit: (values: V) => Promise<unknown>;
  initial?: FormProps<V>["initialValues"];
  /** From `Form.useForm`, to watch or set values. */
  form?: FormInstance<V>;
  submit?: ReactNode;
  submitProps?: ButtonProps;
  /** Said briefly after a success. */
  done?: string;
  /** The field for a refusal, by its cause or its `field`, where the form's names differ. */
  blame?: Record<string, string>;
  onCancel?: () => void;
  children?: ReactNode;
}

function withoutBlanks(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutBlanks);
  if (value?.constructor !== Object) return value;
  const given = Object.entries(value as object).filter(([, each]) => (each ?? "") !== "");
  return Object.fromEntries(given.map(([name, each]) => [name, withoutBlanks(each)]));
}

export function ApiForm<V>(props: ApiFormProps<V>) {
  const [form] = Form.useForm<V>(props.form);
  const [refused, setRefused] = useState<Refused | null>(null);
  const [isBusy, setBusy] = useState(false);
  // State would be too late for a second press of Enter.
  const isSending = useRef(false);
  const name = useId();
  const [fieldNames] = useState(() => new Set<string>());
  const { message } = App.useApp();

  function fieldFor(error: unknown): string | undefined {
    const problem = problemOf(error);
    const path = fieldOf(problem).join(".");
    const wanted = props.blame?.[problem.cause] ?? props.blame?.[path] ?? path;
    const names = [...fieldNames];
    return (
      names.find((each) => each === wanted) ??
      names.find((each) => `.${wanted}.`.includes(`.${each}.`) || each.endsWith(`.${wanted}`))
    );
  }

  async function send(values: V) {
    if (isSending.current) return;
    isSending.current = true;
    setBusy(true);
    setRefused(null);
    try {
      await props.onSubmit(withoutBlanks(values) as V);
      if (props.done) void message.success(props.done);
      void refresh();
    } catch (error) {
      setRefused({ error, field: fieldFor(error) });
    } finally {
      isSending.current = false;
      setBusy(false);
    }
  }

  return (
    <Form<V>
      form={form}
      name={name}
      layout="vertical"
      requiredMark={false}
      initialValues={props.initial}
      onFinish={send}
      onValuesChange={() => setRefused(null)}
      scrollToFirstError={{ focus: true, block: "center" }}
      clearOnDestroy
    >
      <NamesContext value={fieldNames}>
        <RefusedContext value={refused}>{props.children}</RefusedContext>
      </NamesContext>
      <div className="stack">
        {refused && !refused.field && <Failure error={refused.error} />}
        <div className="row" style={{ justifyContent: props.onCancel && "flex-end" }}>
          {props.onCancel && <Button onClick={props.onCancel}>{common.cancel}</Button>}
          <Button type="primary" htmlType="submit" loading={isBusy} {...props.submitProps}>
            {props.submit ?? common.submit}
          </Button>
        </div>
      </div>
    </Form>
  );
}

const bringIntoView = (element: HTMLElement | null) =>
  void element?.scrollIntoView({ block: "nearest" });

interface FieldProps extends FormItemProps {
  optional?: boolean;
  /** Inside a `Form.List`, the list's name with dots, so that a refusal finds its row. */
  list?: string;
}

/** Named as in the request's body, and required unless `optional`. A checkbox is never required. */
export function Field({ optional, list, rules = [], ...item }: FieldProps) {
  const refused = useContext(RefusedContext);
  const names = useContext(NamesContext);
  const name = [list ?? [], item.name].flat().join(".");
  const isDrawn = !item.hidden && !item.noStyle;
  useEffect(() => {
    if (isDrawn) names.add(name);
    return () => void names.delete(name);
  }, [names, name, isDrawn]);
  const isBlamed = refused?.field === name;
  const required = !optional && item.valuePropName !== "checked";
  const label = item.label && optional && (
    <>
      {item.label}&nbsp;<span className="muted">({t.optional})</span>
    </>
  );
  const help = isBlamed && (
    <span role="alert" ref={bringIntoView}>
      <RefusalText error={refused.error} />
    </span>
  );
  return (
    <Form.Item
      {...item}
      label={label || item.label}
      rules={required ? [{ required, message: t.required }, ...rules] : rules}
      {...(help && { help, validateStatus: "error" })}
    />
  );
}

export interface FormDialogProps<V> extends Omit<ApiFormProps<V>, "onCancel"> {
  title: ReactNode;
  width?: number;
  onClose: () => void;
}

function startInFirstField(box: HTMLElement | null) {
  // The dialog is drawn a moment before it shows, and only then can it take the focus.
  const frame = requestAnimationFrame(() =>
    startTyping(box?.querySelector<HTMLInputElement>(":is(input, textarea):enabled")),
  );
  return () => cancelAnimationFrame(frame);
}

/** Open for as long as it is rendered. It closes after a success. */
export function FormDialog<V>({ title, width, onClose, onSubmit, ...form }: FormDialogProps<V>) {
  const submit = (values: V) => onSubmit(values).then(onClose);
  return (
    <Modal
      open
      title={title}
      width={width}
      footer={null}
      mask={{ closable: false }}
      onCancel={onClose}
    >
      <div ref={startInFirstField}>
        <ApiForm<V> {...form} onSubmit={submit} onCancel={onClose} />
      </div>
    </Modal>
  );
}

interface FormButtonProps<V> extends Omit<FormDialogProps<V>, "onClose" | "title"> {
  label: ReactNode;
  title?: ReactNode;
  button?: ButtonProps;
}

/** A button that opens a form. With a sentence and no fields, it asks for a confirmation. */
export function FormButton<V>({ label, title = label, button, ...form }: FormButtonProps<V>) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button {...button} onClick={() => setOpen(true)}>
        {label}
      </Button>
      {isOpen && (
        <FormDialog<V>
          submitProps={{ danger: button?.danger }}
          {...form}
          title={title}
          onClose={() => setOpen(false)}
        />
      )}
    </>
  );
}

interface ActionButtonProps extends Omit<ButtonProps, "onClick"> {
  action: () => Promise<unknown>;
  done?: string;
}

/** One press, one request, such as a cancellation or a download. */
export function ActionButton({ action, done, ...button }: ActionButtonProps) {
  const [isBusy, setBusy] = useState(false);
  const { message } = App.useApp();
  async function act() {
    setBusy(true);
    try {
      await action();
      if (done) void message.success(done);
      void refresh();
    } catch (error) {
      void message.error(<RefusalText error={error} />, 8);
    } finally {
      setBusy(false);
    }
  }
  return <Button {...button} loading={isBusy} onClick={act} />;
}
