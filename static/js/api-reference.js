const reference = document.getElementById("reference");

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.url,
  defaultModelsExpandDepth: -1,
  validatorUrl: null, // The default is a service on the internet.
});
