// Commands to copy. They name tests and files by id, so no text from a deliverable enters a shell.

const IS_WINDOWS = navigator.userAgent.includes("Windows");
const SHELL = IS_WINDOWS ? "PowerShell" : "a terminal";
let reviewerName = "";

function quoted(word) {
  if (/^[\w./:-]+$/.test(word) && !(IS_WINDOWS && /^[\d.-]/.test(word))) return word;
  // PowerShell takes curly quotes for straight ones.
  return `'${IS_WINDOWS ? word.replace(/['‘’‚‛]/g, "$&$&") : word.replaceAll("'", "'\\''")}'`;
}

const warehouseOption = () => ["--warehouse", quoted(report.warehouse)];

/** A line may break between words, but not inside an option's name. */
const commandWords = (...words) =>
  ["sievehouse", ...words.flatMap((word) => [" ", /^--\w+$/.test(word) ? html("span.unbroken", word) : word])];

/** `isReady` may refuse the copy, having shown what is lacking. */
function commandBox(code, isReady = () => true) {
  const button = html("button.primary", { type: "button", onclick: copy }, "Copy");
  async function copy() {
    if (!isReady()) return;
    getSelection().selectAllChildren(code);
    let isCopied = true;
    try {
      await navigator.clipboard.writeText(code.textContent);
    } catch {
      isCopied = document.execCommand("copy"); // a page served over plain HTTP has no clipboard
    }
    button.textContent = isCopied ? "Copied" : "Press Ctrl+C";
    setTimeout(() => (button.textContent = "Copy"), 2000);
  }
  return html("div.command", code, button);
}

/** The form that writes `sievehouse review …`, and a function that turns it to one reading. */
function decisionForm(test) {
  const field = (label, input) => html(`label.${input.name}`, html("span", label), input);
  const input = (name, more) => html("input", { name, required: "", autocomplete: "off", pattern: ".*\\S.*" }, more);
  const option = (text, ...words) => html("option", { value: words.join(" ") }, text);
  const readings = Object.entries(test.readings);
  const doubted = readings.filter(([, reading]) => reading.doubt && !reading.kind);
  const choice = html("select", { name: "choice" },
    option("Accept this test despite its flags", "accept"),
    option("Reject this test", "reject"),
    doubted.length > 1 && option(`Confirm all ${doubted.length} doubtful readings`, "confirm", ...doubted.map(([path]) => path)),
    readings.map(([path, reading]) => canBeConfirmed(reading) && option(`Confirm: ${reading.name}`, "confirm", path)),
    readings.map(([path, reading]) => option(`${reading.is_gap ? "Supply" : "Correct"}: ${reading.name}`, "correct", path)));
  const [value, by, why] = [input("value", { placeholder: "or: blank" }), input("by", { value: reviewerName }), input("why")];
  const code = html("code");
  const form = html("form.decision", { oninput: update, onsubmit: (event) => event.preventDefault() },
    field("Decision", choice), field("The cell should read", value), field("Your name", by), field("Why", why),
    commandBox(code, () => form.reportValidity()));

  function update() {
    reviewerName = by.value;
    const [kind, ...paths] = choice.value.split(" ");
    value.disabled = value.parentElement.hidden = kind !== "correct";
    const typed = (from, blank) => (from.value.trim() ? quoted(from.value.trim()) : html("mark", blank));
    const subject = [quoted(test.test_id), ...paths, ...(kind === "correct" ? [typed(value, "VALUE")] : [])];
    const options = ["--by", typed(by, "NAME"), "--why", typed(why, "REASON"), ...warehouseOption()];
    code.replaceChildren(...commandWords("review", kind, ...subject, ...options));
  }

  function choose(kind, path) {
    choice.value = `${kind} ${path}`;
    value.value = "";
    update();
    form.scrollIntoView({ block: "nearest" });
    ([value, by].find((each) => !each.disabled && !each.value) ?? why).focus();
  }

  const gap = readings.find(([, reading]) => reading.is_gap);
  if (doubted.length) choice.value = `confirm ${doubted[0][0]}`;
  else if (gap && !test.decision) choice.value = `correct ${gap[0]}`;
  else if (test.qc_status !== "review" && test.decision !== "rejected") choice.value = "reject";
  update();
  return { form, choose };
}

