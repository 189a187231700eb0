"use strict";
const all = (selector) => [...document.querySelectorAll(selector)];
const cases = all(".case");
const member = document.getElementById("member");
let variant = cases.findIndex((each) => !each.hidden);

function show() {
  const chosen = member ? member.value : "";
  cases.forEach((each, number) => { each.hidden = number !== variant; });
  all("nav button").forEach((each, number) => each.setAttribute("aria-pressed", number === variant));
  all(".spot").forEach((each) => each.setAttribute("aria-pressed", each.dataset.card === chosen));
  all(".card").forEach((card, number) => {
    card.hidden = String(number) !== chosen;
    if (card.hidden) return;
    const spot = cases[variant].querySelector(`[data-card="${number}"]`);
    card.querySelector(".caption").textContent = spot ? spot.dataset.caption : "Not in this variant.";
    for (const row of card.querySelectorAll("tbody tr")) {
      row.classList.toggle("current", row.cells[0].textContent === cases[variant].dataset.name);
    }
  });
}

all("nav button").forEach((button, number) => {
  button.addEventListener("click", () => { variant = number; show(); });
});
for (const spot of all(".spot")) {
  spot.addEventListener("click", () => {
    member.value = spot.dataset.card;
    show();
    document.querySelector(".card:not([hidden])").scrollIntoView({ block: "nearest" });
  });
}
if (member) member.addEventListener("change", show);
all(".control").forEach((each) => { each.hidden = false; });
show();
