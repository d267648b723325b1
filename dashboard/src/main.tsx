import { createRoot } from "react-dom/client";
import { keepFocus } from "./shell/focus";
import { Root } from "./shell/Root";
import "./shell/styles.css";

const nonce = document.querySelector<HTMLMetaElement>("meta[property=csp-nonce]")?.nonce;

// Ant Design takes a nonce, but its scroll lock and scrollbar gauge write styles without it.
// Markup that got into the page does not come this way, so its styles stay forbidden.
const createElement = document.createElement.bind(document);
document.createElement = (tag: string, options?: ElementCreationOptions) => {
  const element = createElement(tag, options);
  if (tag === "style" && nonce) element.nonce = nonce;
  return element;
};

keepFocus();
createRoot(document.getElementById("root") as HTMLElement).render(<Root />);
