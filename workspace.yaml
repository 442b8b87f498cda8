# Shows the demo. Set COUNTYCAST_PROJECT and COUNTYCAST_OUT for another project.
load_from:
  - python_module:
      module_name: pipeline.definitions
      location_name: countycast
