import "./ui/theme.css";
import "./ui/parts.css";
import { render } from "preact";
import { messagesOf } from "./engine/failure";
import { Frame } from "./frame/Frame";
import { replace, show } from "./project/project";
import { sampleProject } from "./project/sample";
import { readAll, storageState } from "./project/storage";
import { Messages } from "./ui/Messages";

// A file that is dropped beside a drop zone would otherwise be opened in place of the page.
for (const name of ["dragover", "drop"] as const) {
  addEventListener(name, (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
}

addEventListener("beforeunload", (event) => {
  if (storageState.value === "saving" || storageState.value === "failed") event.preventDefault();
});

const page = document.getElementById("page") ?? document.body;
const stored = await readAll();
try {
  if (stored.size > 0) show(stored);
  else replace(sampleProject());
  render(<Frame />, page);
} catch (error) {
  render(
    <main class="card frame-notice">
      <h2>The project in this browser cannot be opened, and has been left as it is</h2>
      <Messages messages={messagesOf(error)} />
    </main>,
    page,
  );
}
