// Only our own pages can frame this one, so in a frame it is no link preview and needs no click.
if (window.parent !== window) document.querySelector("form").submit();
