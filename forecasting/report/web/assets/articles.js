// A store's articles (see article_list.py): a list to search, and one article in full. The address says which.
(() => {
  "use strict";

  const ROWS_AT_A_TIME = 100; // thousands at once would make typing slow on a phone
  const articles = JSON.parse(document.getElementById("articles").textContent);
  const [list, detail, subject] = [".articles", ".article", ".subject"].map((name) => document.querySelector(name));
  const [search, group, status] = list.querySelectorAll("input, select");
  const make = (tag, className, ...children) => {
    const element = Object.assign(document.createElement(tag), { className });
    element.append(...children);
    return element;
  };
  const about = (article) => (article.title === article.code ? article.group : `${article.code} · ${article.group}`);
  let shown = ROWS_AT_A_TIME;

  function row(article) {
    const link = Object.assign(make("a", "", make("bdi", "", article.title)), { href: `#article=${encodeURIComponent(article.code)}` });
    const name = Object.assign(make("th", "", link, make("small", "", make("bdi", "", about(article)))), { scope: "row" });
    const next = make("td", "num total", article.next, " ", make("bdi", "unit", article.unit ?? ""));
    const figures = [article.range, article.miss].map((text) => make("td", "num wide", text));
    return make("tr", "", name, make("td", article.status === "regular" ? "note" : "", article.status), next, ...figures);
  }

  function showList() {
    const matches = shelfcast.matcher(search.value);
    const found = articles.filter(
      (article) =>
        [article.group, ""].includes(group.value) &&
        [article.status, ""].includes(status.value) &&
        matches(`${article.title} ${about(article)}`),
    );
    list.querySelector("tbody").replaceChildren(...found.slice(0, shown).map(row));
    const count = (number) => number.toLocaleString("en-US");
    list.querySelector(".count").textContent = `${count(Math.min(shown, found.length))} of ${count(found.length)}, the best sellers first.`;
    list.querySelector(".more").hidden = found.length <= shown;
  }

  function showChart(article) {
    const place = detail.querySelector(".sales");
    Chart.getChart(place.querySelector("canvas") ?? "")?.destroy();
    place.replaceChildren(document.getElementById("chart").content.cloneNode(true));
    const spec = JSON.parse(place.querySelector("script").textContent);
    const closed = new Set((spec.marks.at ?? []).filter((_, i) => spec.marks.kind[i] === "closed"));
    const run = (cells, start) => ({
      start: Math.max(start, 0),
      values: cells.map((cell, i) => (cell === "" || closed.has(start + i) ? null : Number(cell))).slice(Math.max(-start, 0), spec.x.length - start),
    });
    const [sold, ...coming] = article.values.map((text) => text.split(","));
    const [forecast, lower, upper] = coming.map((cells) => run(cells, article.start));
    Object.assign(spec.lines[0], run(sold, article.start - sold.length));
    Object.assign(spec.lines[1], forecast);
    Object.assign(spec.bands[0], { lower, upper });
    shelfcast.draw(place.querySelector("figure"), spec);
  }

  function showArticle(article) {
    const [day, quantity, reason] = article.order ?? [];
    const fields = { ...article, about: about(article), day, quantity, reason };
    for (const element of detail.querySelectorAll("[data-field]")) element.textContent = fields[element.dataset.field] ?? "";
    detail.querySelector(".order").hidden = !article.order;
    showChart(article);
    scrollTo(0, 0);
  }

  function followAddress() {
    const wanted = new URLSearchParams(location.hash.slice(1));
    const article = articles.find((one) => one.code === wanted.get("article"));
    [list.hidden, detail.hidden] = [Boolean(article), !article];
    subject.textContent = article?.title ?? "Articles";
    if (wanted.has("group")) group.value = wanted.get("group");
    if (article) showArticle(article);
    else showList();
  }

  status.append(...[...new Set(articles.map((article) => article.status))].sort().map((word) => new Option(word)));
  list.querySelector(".choices").addEventListener("input", () => {
    shown = ROWS_AT_A_TIME;
    history.replaceState(null, "", "#"); // or coming back from an article would undo the choice of a group
    showList();
  });
  list.querySelector(".more").addEventListener("click", () => {
    shown += 4 * ROWS_AT_A_TIME;
    showList();
  });
  addEventListener("hashchange", followAddress);
  followAddress();
})();
