// What the report's pages work out when they are opened.
(() => {
  "use strict";

  const DAY = 86400000;
  const MOST_FOLDED_ROWS = 50; // that a search unfolds; its first letter matches thousands
  const SHEET_WIDTH = "190mm"; // what both A4 and Letter leave inside the margins
  const SHEET_HEIGHT = (254 / 25.4) * 96;
  const SCALES = [1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65, 0.6];

  // The age comes from the reader's clock, so a report that is no longer rebuilt says so itself.
  function daysSince(date) {
    const now = new Date();
    return Math.round((Date.UTC(now.getFullYear(), now.getMonth(), now.getDate()) - Date.parse(date)) / DAY);
  }

  function showAge() {
    const element = document.querySelector(".age");
    const days = daysSince(element.dataset.until);
    const stale = days > Number(element.dataset.freshDays);
    const words = ["today", "yesterday"][days] ?? `${days.toLocaleString("en-US")} days ago`;
    element.querySelector(".ago").textContent = days < 0 ? "" : ` (${words})`;
    element.querySelector(".warning").hidden = !stale;
    element.classList.toggle("stale", stale);
    for (const order of document.querySelectorAll("[data-order-date]")) showState(order, stale);
  }

  // As StoreOrder.is_old has it.
  function showState(order, stale) {
    const days = daysSince(order.dataset.orderDate);
    const old = days > 0 || stale;
    order.classList.toggle("old", old);
    order.querySelector(".outdated").hidden = !old;
    const words = old ? "Old order" : days === 0 ? "Today's order" : days === -1 ? "Tomorrow's order" : "Coming order, not due today";
    order.querySelector(".state")?.replaceChildren(words);
  }

  // Every word that was typed must occur, whatever its case and accents.
  function matcher(typed) {
    const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
    const words = plain(typed).split(/\s+/).filter(Boolean);
    return (text) => {
      const within = words.length ? plain(text) : "";
      return words.every((word) => within.includes(word));
    };
  }

  // Also among the lines that are folded away, where the reader learns why an article is not on the list.
  function searchOrder(input) {
    const order = input.closest("section");
    const within = (element, selector) => [...element.querySelectorAll(selector)];
    input.hidden = false;
    input.addEventListener("input", () => {
      const [matches, searching] = [matcher(input.value), input.value.trim() !== ""];
      let room = searching ? MOST_FOLDED_ROWS : Infinity;
      for (const delivery of within(order, ".delivery")) {
        const [supplier, folded] = [delivery.querySelector("h3 bdi")?.textContent ?? "", delivery.closest(".rest")];
        for (const what of within(delivery, ".what")) {
          what.closest("tr").hidden = !matches(`${what.textContent} ${supplier}`) || Boolean(folded && room-- <= 0);
        }
        delivery.hidden = !delivery.querySelector("tbody tr:not([hidden])");
      }
      for (const rest of within(order, ".rest")) {
        rest.hidden = !rest.querySelector(".delivery:not([hidden])");
        rest.open = searching;
      }
      order.querySelector(".unfound").hidden = !searching || Boolean(order.querySelector(".delivery:not([hidden])"));
    });
    // A sheet of paper must not pass for the whole order when it shows a part.
    addEventListener("beforeprint", () => {
      input.value = "";
      input.dispatchEvent(new Event("input"));
    });
  }

  function filterRows(input) {
    const rows = [...input.closest("section").querySelectorAll("tbody tr")];
    input.hidden = false;
    input.addEventListener("input", () => {
      const wanted = input.value.trim().toLowerCase();
      for (const row of rows) row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
    });
  }

  // Lays the page out as on paper to measure it. The chart gives way first, and then the type gets smaller.
  // An order takes the sheets that it needs, and the week then starts a new one.
  function fitToSheet() {
    const [paper, main] = [document.getElementById("paper"), document.querySelector(".week") ?? document.querySelector("main")];
    const fits = (scale) => {
      main.style.setProperty("--fit", scale);
      const before = main.matches(".week") ? main.getBoundingClientRect().top + scrollY : 0;
      return document.body.offsetHeight - before <= SHEET_HEIGHT;
    };
    paper.media = "all";
    document.body.style.width = SHEET_WIDTH;
    main.classList.remove("crowded");
    if (!SCALES.slice(0, 3).some(fits)) {
      main.classList.add("crowded");
      if (!SCALES.some(fits)) fits(1); // more sheets are better than type too small to read
    }
    paper.media = "print";
    document.body.style.width = "";
  }

  shelfcast.matcher = matcher;
  showAge();
  // A phone keeps a tab open for days, and a back office a window.
  document.addEventListener("visibilitychange", showAge);
  setInterval(showAge, 60000);
  // Paper outlives the day, so it gives the date alone.
  addEventListener("beforeprint", () => document.querySelector(".order:not(.old) .state")?.replaceChildren("Order"));
  addEventListener("afterprint", showAge);
  document.querySelectorAll(".order .search").forEach(searchOrder);
  document.querySelectorAll("input.filter").forEach(filterRows);
  if (document.querySelector("th.cover")) addEventListener("beforeprint", fitToSheet);
})();
