// A link with a Copy button. The clipboard API needs HTTPS, which a classroom server seldom has, so it comes second.

// Selects the text in an unseen field within `parent`, and copies the selection. Returns whether that worked.
function copyBySelection(text, parent) {
  const field = document.createElement("textarea");
  field.value = text;
  field.readOnly = true;
  field.style.cssText = "position:fixed;top:0;opacity:0;font-size:16px"; // an iPhone zooms in on smaller type
  parent.append(field);
  field.select();
  field.setSelectionRange(0, text.length);
  const copied = document.execCommand("copy");
  field.remove();
  return copied;
}

async function copyByClipboardApi(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false; // the browser has no such API here, or refuses
  }
}

// Shows Python's `link`, and its `qr` code if there is one.
export default function ({ data, parentElement }) {
  const linkText = parentElement.querySelector("code");
  const copyButton = parentElement.querySelector("button");
  const status = parentElement.querySelector("[role=status]");
  const qrCode = parentElement.querySelector("img");

  if (linkText.textContent !== data.link) {
    status.textContent = "";
  }
  linkText.textContent = data.link;
  qrCode.hidden = !data.qr;
  if (data.qr) {
    qrCode.src = data.qr;
  }
  copyButton.onclick = async () => {
    const copied = copyBySelection(data.link, copyButton.parentElement) || (await copyByClipboardApi(data.link));
    copyButton.focus();
    status.textContent = copied ? "Copied." : "This browser would not copy it. Press and hold the link to select it.";
  };
}
