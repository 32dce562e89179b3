package io.churnline.job;

import io.churnline.lake.Registry;
import io.churnline.model.Model;
import java.util.HashMap;
import java.util.Map;

/** The registry's models, each read once. */
public final class Models {
  private final Registry registry;
  private final Map<String, Model> loaded = new HashMap<>();

  Models(Registry registry) {
    this.registry = registry;
  }

  public Model load(String modelId) {
    return loaded.computeIfAbsent(modelId, id -> Model.fromFiles(registry.load(id)));
  }
}
