const { width, first } = data, height = first.length / width, blanks = decode(data.blanks);
const tiles = first.slice();
let shown = 0;

// Moves the blank to where it is after `tick` moves. One move may slide a whole line of tiles.
function slideTo(tick) {
  for (; shown !== tick; shown += Math.sign(tick - shown)) {
    const to = blanks[shown + Math.sign(tick - shown)];
    const step = Math.sign(to - blanks[shown]) * ((to - blanks[shown]) % width ? 1 : width);
    for (let at = blanks[shown]; at !== to; at += step) [tiles[at], tiles[at + step]] = [tiles[at + step], 0];
  }
}

slideTo(blanks.length - 1);
const last = tiles.slice(), board = add(byId("stage"), "div");
board.className = "board";
board.style.aspectRatio = `${width} / ${height}`;
board.style.width = `min(90vw, ${(70 * width) / height}vh)`;
board.style.fontSize = `min(${36 / width}vw, ${28 / height}vh)`;
const elements = first.map((_, tile) => tile && add(board, "div", tile));
for (const element of elements.slice(1)) Object.assign(element.style, { width: `${100 / width}%`, height: `${100 / height}%` });
byId("legend").textContent = "A blue tile is where it will be at the end.";

play({
  length: blanks.length - 1,
  speed: blanks.length / 30,
  before: (tick) => tick - 1,
  after: (tick) => tick + 1,
  show(tick) {
    slideTo(tick);
    tiles.forEach((tile, at) => {
      if (!tile) return;
      elements[tile].className = tile === last[at] ? "tile final" : "tile";
      elements[tile].style.transform = `translate(${100 * (at % width)}%, ${100 * Math.floor(at / width)}%)`;
    });
  },
});
