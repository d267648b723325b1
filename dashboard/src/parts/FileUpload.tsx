import { Alert, Button, Upload } from "antd";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { download } from "../api/client";
import { refresh } from "../api/queries";
import type { Input } from "../api/routes";
import { words } from "../words/language";
import { common } from "../words/terms";
import { ActionButton } from "./forms";
import { Failure, Loading } from "./states";

const t = words({
  choose: ["Choose a CSV or Excel file, or drop it here", "点击选择或拖入 CSV、Excel 文件"],
  preview: ["This is a preview. Nothing is stored yet.", "以下为预览，尚未保存。"],
  stored: ["The file is stored.", "文件已保存。"],
  template: ["Download a blank file", "下载模板"],
  store: ["Store", "确认保存"],
});

interface Props<T> {
  /** Sends the file as the `body`, with `preview` and its name in the query. */
  send: (file: File, preview: boolean) => Promise<T>;
  children: (result: T, isStored: boolean) => ReactNode;
  /** Whatever else `send` reads. The preview is made again when it changes. */
  options?: unknown;
  submit?: ReactNode;
  accept?: string;
  onStored?: (result: T) => void;
}

type Outcome<T> = { result: T; isStored: boolean } | { error: unknown };

/** A file is read and shown first, and stored only on a second press. */
export function FileUpload<T>({ send, children, options, submit, accept, onStored }: Props<T>) {
  const [file, setFile] = useState<File | null>(null);
  const [outcome, setOutcome] = useState<Outcome<T> | null>(null);
  const [isStoring, setStoring] = useState(false);
  const spelledOptions = JSON.stringify(options);
  const latest = useRef(send);
  useEffect(() => {
    latest.current = send;
  });

  // biome-ignore lint/correctness/useExhaustiveDependencies: `send` reads the options
  useEffect(() => {
    if (!file) return;
    let isWanted = true;
    setOutcome(null);
    latest.current(file, true).then(
      (result) => isWanted && setOutcome({ result, isStored: false }),
      (error) => isWanted && setOutcome({ error }),
    );
    return () => {
      isWanted = false;
    };
  }, [file, spelledOptions]);

  async function store(chosen: File) {
    setStoring(true);
    try {
      const result = await send(chosen, false);
      setFile(null);
      setOutcome({ result, isStored: true });
      onStored?.(result);
      void refresh();
    } catch (error) {
      setOutcome({ error });
    } finally {
      setStoring(false);
    }
  }

  function forget() {
    setFile(null);
    setOutcome(null);
  }

  return (
    <div className="stack">
      <Upload.Dragger
        accept={accept ?? ".csv,.tsv,.txt,.xlsx,.xls,.xlsb,.ods"}
        disabled={isStoring}
        showUploadList={false}
        beforeUpload={(chosen) => {
          setFile(chosen);
          return Upload.LIST_IGNORE;
        }}
      >
        <span className="prose">{file?.name ?? t.choose}</span>
      </Upload.Dragger>
      {file && !outcome && <Loading />}
      {outcome && "error" in outcome && <Failure error={outcome.error} />}
      {outcome && "result" in outcome && (
        <>
          <Alert
            showIcon
            type={outcome.isStored ? "success" : "info"}
            title={outcome.isStored ? t.stored : t.preview}
          />
          {children(outcome.result, outcome.isStored)}
          {file && (
            <div className="row">
              <Button type="primary" loading={isStoring} onClick={() => store(file)}>
                {submit ?? t.store}
              </Button>
              <Button disabled={isStoring} onClick={forget}>
                {common.cancel}
              </Button>
            </div>
          )}
        </>
      )}
    </div>
  );
}

export function TemplateButton(path: Input<"GET /v1/templates/{table}">["path"]) {
  return (
    <ActionButton action={() => download("GET /v1/templates/{table}", { path })}>
      {t.template}
    </ActionButton>
  );
}
