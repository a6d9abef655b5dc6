"""A click straight after typing waits until the page has taken what was typed.

A box reports when it loses the focus, which is at that same click. Streamlit would abandon the
entry's run for the next page, and a download would be made from the page as it was before. Any
other control would report along with it the old place of the box's slider, and so undo the entry.

    the click is on    it is repeated when             beside a refused entry
    a page's link      the entry has been checked      it stops once, and leaves the second time
    a download, or     that, and the button has been   it does nothing
      Copy link          drawn again
    another control    the entry has been checked      it is repeated

A click waits for ten seconds at most, and any other click or key cancels it. A form's boxes are
left to the form's own button.
"""

import streamlit as st

REFUSED = "refused"  # the key of the container for the messages about refused entries

SCRIPT = """<script>
if (!window.holdtimeTyping) {
  window.holdtimeTyping = true;
  const LONGEST_WAIT = 10000, NOTE_AFTER = 600, NOTE_LASTS = 6000, TICK = 25;  // milliseconds
  const BOXES = ".stTextInput input, .stTextArea textarea, [data-testid=stDateInputField]";
  const LINKS = `[data-testid=stTopNavLink], [data-testid=stTopNavDropdownLink],
    [data-testid=stSidebarNavLink], .stPageLink a:not([target=_blank])`;
  const EXPORTS = ".stDownloadButton button, .st-key-copy button[aria-expanded=false]";
  const CONTROLS = `${LINKS}, ${EXPORTS}, .stButton button, .stFormSubmitButton button,
    .stButtonGroup button, .stCheckbox label, .stRadio label, .stExpander summary`;
  const OPEN_SIDEBAR = "[data-testid=stSidebar]:is([data-collapsed=false], [aria-expanded=true])";

  let editing = null;  // the box being typed in, and its text before that
  let entry = null;  // the timer that follows an entry until the page has checked it
  let warned = false;  // whether a link has stopped for that entry's refusal
  let waiting = null;  // the timer of the click that is held
  let repeating = false;

  const isStale = (element) => Boolean(element.closest("[data-stale=true]"));
  const currentRun = () => document.getElementById("run")?.dataset.number;
  const refusal = () => document.querySelector(".st-key-refused .stAlert");
  const isReady = (control) => !entry && !(control?.matches(EXPORTS) && isStale(control));

  // A page checks its entries before it computes, so a progress bar is as good as the run's end.
  const isChecked = () =>
    !document.querySelector("[data-test-script-state=running]") ||
    [...document.querySelectorAll(".stProgress")].some((bar) => !isStale(bar));
  const followEntry = () => {
    const runBefore = currentRun(), began = performance.now();
    let calmTicks = 0;
    clearInterval(entry);
    entry = setInterval(() => {
      const hasBegun = currentRun() !== runBefore;
      // The other widgets take a few turns of the browser to adopt the values that the run sent.
      calmTicks = hasBegun && isChecked() ? calmTicks + 1 : 0;
      const neverSent = !hasBegun && performance.now() - began > 2 * LONGEST_WAIT;
      if (calmTicks > 5 || neverSent) entry = clearInterval(entry);
    }, TICK);
  };

  const note = document.body.appendChild(document.createElement("div"));
  note.id = "click-note";
  note.setAttribute("role", "status");
  let noteTimer;
  const say = (words, lasts = NOTE_LASTS) => {
    clearTimeout(noteTimer);
    if (note.textContent !== words) note.textContent = words;
    noteTimer = setTimeout(() => (note.textContent = ""), lasts);
  };

  const textOf = (box) => box.value ?? box.textContent;
  const edit = ({ target }) => {
    const box = target.closest(BOXES);
    if (box && box !== editing?.box && !box.closest(".stForm"))
      editing = { box, before: textOf(box) };
  };
  const report = () => {
    if (editing && textOf(editing.box) !== editing.before) {
      followEntry();
      warned = false;
    }
    editing = null;
  };
  const cancel = () => {
    clearInterval(waiting);
    say("");
  };

  // The run may replace the control with another like it.
  const nameOf = (control) =>
    control.closest(".stElementContainer")?.className.match(/st-key-\\S+/) + control.textContent;
  const findAgain = (control, name) =>
    [control, ...document.querySelectorAll(CONTROLS)].find(
      (other) => other.isConnected && other.checkVisibility?.() !== false && nameOf(other) === name
    );

  const stopsAtRefusal = (isLink, isExport) => {
    if (!refusal() || isStale(refusal()) || !(isExport || (isLink && !warned))) return false;
    if (innerWidth < 768) {  // On a phone the open sidebar hides the message.
      const sidebar = document.querySelector(OPEN_SIDEBAR);
      setTimeout(() =>
        sidebar?.querySelector("[data-testid=stSidebarCollapseButton] button")?.click());
    }
    refusal().scrollIntoView({ block: "center" });
    warned ||= isLink;
    say(`Correct the entry${isLink ? ", or click again to leave without it" : " first"}.`);
    return true;
  };

  const hold = (clicked, isLink, isExport) => {
    const name = nameOf(clicked), began = performance.now();
    waiting = setInterval(() => {
      const control = findAgain(clicked, name), waited = performance.now() - began;
      const ready = isReady(control);
      if (!ready && waited < LONGEST_WAIT) {
        if (waited > NOTE_AFTER) say("Waiting for the page…");
        return;
      }
      cancel();
      if (stopsAtRefusal(isLink, isExport)) return;
      if (!ready && !isLink && (isExport || !control || isStale(control)))
        return say("The page is still working. Click again when it is done.");
      if (!control) return say("The page changed before that click could be made.");
      repeating = true;
      control.click();
      repeating = false;
    }, TICK);
  };

  const listen = (type, listener) => addEventListener(type, listener, { capture: true });
  listen("beforeinput", edit);
  listen("focusout", ({ relatedTarget }) => {
    if (!editing?.box.contains(relatedTarget)) report();  // A date has three parts to move among.
  });
  listen("pointerdown", cancel);
  listen("popstate", cancel);
  listen("keydown", ({ key, target, ctrlKey, metaKey }) => {
    cancel();
    if (key === "Enter" && (target.matches("input") || ctrlKey || metaKey)) report();
  });
  listen("click", (event) => {
    const control = event.target.closest(CONTROLS);
    if (!control || repeating) return;
    cancel();
    if (editing) document.activeElement.blur();  // Safari leaves the focus in the box.
    const isLink = control.matches(LINKS), isExport = control.matches(EXPORTS);
    if (!isReady(control)) hold(control, isLink, isExport);
    else if (!stopsAtRefusal(isLink, isExport)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  });
}
</script>"""


def mark_run() -> None:
    """Number this run for the script. A quick one can end before the browser shows it as begun."""
    number = st.session_state["run number"] = st.session_state.get("run number", 0) + 1
    st.html(f'<span id="run" data-number="{number}"></span>')
