"""What is out of date fades once a run has taken half a second.

Streamlit begins a delayed fade of every element at every move, which costs a quick move a tenth of
its time. The style sheet holds that back while the page is marked as quick.
"""

SCRIPT = """<script>
if (!window.holdtimeFading) {
  window.holdtimeFading = true;
  const app = document.querySelector("[data-test-script-state]");
  const mark = (pace) => {
    if (document.body.dataset.pace !== pace) document.body.dataset.pace = pace;
  };
  let timer;
  if (app) {
    new MutationObserver(() => {
      if (app.dataset.testScriptState !== "notRunning") {
        timer ??= setTimeout(mark, 500, "slow");
      } else {
        timer = clearTimeout(timer);
        mark("quick");
      }
    }).observe(app, { attributeFilter: ["data-test-script-state"] });
    if (app.dataset.testScriptState === "notRunning") mark("quick");
  }
}
</script>"""
