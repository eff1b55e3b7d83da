// A map to look at: the board, a legend, a tally on hover, votes against seats, and saving as a picture.

function legendOf(board, districts, colours) {
  const items = board.names.map((name, party) => [partyIcon(party, colours), name]);
  if (board.most > 1) {
    const ring = (party) => icon(stroked(circle(0, 0, 0.36), colours.party[party], 0.2));
    items.splice(0, 2, [ring(0), `${board.names[0]} (the number)`], [ring(1), board.names[1]]);
  }
  const victim = board.names[1 - board.party];
  const uses = (tactic) => districts.some((district) => district.tactic === tactic);
  if (uses("packed")) {
    items.push([icon(stroked(`${square(0, 0, 0.45)}M-.45,0L0,-.45M-.45,.45L.45,-.45M0,.45L.45,0`, colours.ink, 0.07)), `${victim} packed`, ": wins too big"]);
  }
  if (uses("cracked")) items.push([icon(stroked(crack(0, 0, 0.42), colours.ink, 0.13)), `${victim} cracked`, ": just loses"]);
  if (board.rings?.length) {
    items.push([icon(stroked(circle(0, 0, 0.4), colours.ink, 0.11, 'stroke-dasharray=".01 .22"')), board.ringName ?? "enclave", board.ringName ? "" : ": no like neighbour"]);
  }
  if (board.periodic && districts.length) {
    items.push([icon(filled(circle(0, 0, 0.48), colours.ink) + label(0, 0, 0.7, colours.paper, "#").replace("<text", '<text text-anchor="middle"')), "joins across the edge"]);
  }
  return items.map(([picture, text, more = ""]) => `<span>${picture}<div>${escapeText(text)}<i>${more}</i></div></span>`).join("");
}

function barsOf(board, colours) {
  const fills = [colours.party[0], colours.neutral, colours.party[1]];
  return (board.bars ?? []).map(({ title, parts }) => {
    const pieces = parts.map(({ share, text }, i) =>
      `<div style="width:${100 * share}%;background:${fills[i]};color:${i === 1 ? colours.ink : colours.paper}">` +
      `<span>${share > 0.08 ? escapeText(text) : ""}</span></div>`);
    return `<span>${escapeText(title)}</span><div class="bar">${pieces.join("")}</div>`;
  }).join("");
}

// Saved pictures always use the light colours on white, for slides and paper.
async function savePicture(board, districts, format) {
  const scale = 1600 / Math.max(board.columns, board.rows);
  const [width, height] = [board.columns, board.rows].map((cells) => Math.round(scale * (cells + 2 * marginOf(board))));
  const svg = boardSvg(board, districts, PALETTES.light)
    .replace('aria-hidden="true"', `width="${width}" height="${height}"`)
    .replace("<defs>", '<rect x="-1" y="-1" width="200%" height="200%" fill="#fff"/><defs>');
  let href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  if (format === "png") {
    const image = Object.assign(new Image(), { src: href });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d").drawImage(image, 0, 0);
    href = canvas.toDataURL("image/png");
  }
  Object.assign(document.createElement("a"), { href, download: `gerry-map.${format}` }).click();
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  const [canvas, banner, tip, legend, bars] = [".canvas", ".banner", ".tip", ".legend", ".bars"].map((part) => root.querySelector(part));
  const colours = paletteOf(root);
  const signature = JSON.stringify([data, colours.paper]);
  if (root.signature === signature) return;
  root.signature = signature;

  const board = flatten(data);
  const districts = districtsOf(board);
  root.style.setProperty("--height", data.height);
  canvas.innerHTML = boardSvg(board, districts, colours);
  canvas.setAttribute("aria-label", data.description);
  canvas.classList.toggle("faded", Boolean(data.banner));
  canvas.dataset.plan = JSON.stringify(data.plan);
  banner.textContent = data.banner;
  bars.innerHTML = barsOf(board, colours);
  legend.innerHTML = data.legend ? legendOf(board, districts, colours) : "";
  if (data.bars) {
    legend.insertAdjacentHTML("beforeend", '<span class="saves"><button aria-label="Save as SVG">SVG</button><button aria-label="Save as PNG">PNG</button></span>');
    for (const button of legend.querySelectorAll("button")) {
      button.onclick = () => savePicture(board, districts, button.textContent.toLowerCase());
    }
  }

  const spotlight = (number) => {
    for (const shape of canvas.querySelectorAll("[data-district]")) {
      shape.style.opacity = number && +shape.dataset.district !== number ? 0.45 : "";
    }
  };
  canvas.onpointermove = canvas.onpointerdown = (event) => {
    const number = board.plan?.[cellAt(board, pointOf(canvas, event))];
    const district = districts.find((each) => each.number === number);
    tip.textContent = district ? describe(board, district) : "";
    spotlight(district?.number);
    const box = root.getBoundingClientRect();
    const half = tip.offsetWidth / 2;
    tip.style.left = `${Math.min(Math.max(event.clientX - box.left, half), box.width - half)}px`;
    const y = event.clientY - box.top;
    tip.style.top = `${y > tip.offsetHeight + 14 ? y - 14 : y + tip.offsetHeight + 22}px`;
  };
  canvas.onpointerleave = (event) => {
    clearTimeout(tip.timer);
    tip.timer = setTimeout(() => {
      tip.textContent = "";
      spotlight();
    }, event.pointerType === "touch" ? 3000 : 0);
  };
}
