# Have North Atlantic cyclones deepened as the globe warmed? ERA5, with NASA's global temperature as an index.
study: era5_trend
tracks:
  source: era5
period: {start: 1979, end: 2020}
known_storms: north_atlantic
indices:
  - {name: nao}
  # 42 years cannot tell one place's trend from another's, so the domain shares one.
  - {name: gistemp, label: Global temperature, averaging: yearly, shared: true}
model:
  mu: [lat, nao, gistemp]
selection: {method: none}
priors:
  intercept_means: [-980, 2, -0.15]
show: paper
