// The clipboard's own interface needs HTTPS, which a laboratory's network may lack.
const button = document.getElementById("copy");
button?.addEventListener("click", () => {
  document.getElementById("link").select();
  if (document.execCommand("copy")) button.textContent = button.dataset.done;
});
