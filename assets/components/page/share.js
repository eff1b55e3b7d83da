// A link with a Copy button. The clipboard API needs HTTPS, which a classroom server seldom has.

function copyBySelection(text, root) {
  const field = Object.assign(document.createElement("textarea"), { value: text, readOnly: true });
  field.style.cssText = "position:fixed;top:0;opacity:0;font-size:16px";
  root.append(field);
  field.select();
  field.setSelectionRange(0, text.length);
  const copied = document.execCommand("copy");
  field.remove();
  return copied;
}

export default function ({ data, parentElement }) {
  const [code, button, said, picture] = ["code", "button", "[role=status]", "img"].map((part) =>
    parentElement.querySelector(part),
  );
  if (code.textContent !== data.link) said.textContent = "";
  code.textContent = data.link;
  picture.hidden = !data.qr;
  if (data.qr) picture.src = data.qr;
  button.onclick = async () => {
    const copied =
      copyBySelection(data.link, button.parentElement) ||
      (await navigator.clipboard?.writeText(data.link).then(
        () => true,
        () => false,
      ));
    button.focus();
    said.textContent = copied ? "Copied." : "This browser would not copy it. Press and hold the link to select it.";
  };
}
