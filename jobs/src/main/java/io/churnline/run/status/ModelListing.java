package io.churnline.run.status;

import io.churnline.job.LakeView;
import io.churnline.lake.Lake;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.pipeline.Pipeline;
import io.churnline.support.Console;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The registry in words: what was trained and decided, and which dates each model has scored. */
public final class ModelListing {
  private ModelListing() {}

  public static void print(Pipeline pipeline, Lake lake, Console console) {
    LakeView view = new LakeView(pipeline, lake);
    ModelHistory history = view.history();
    if (history.entries().isEmpty()) {
      console.say("No model has been trained in " + lake + " yet.");
      return;
    }
    Map<String, List<LocalDate>> scored = new HashMap<>();
    for (var slice : view.scores().stamps().entrySet()) {
      LocalDate date = LocalDate.parse(slice.getKey());
      scored.computeIfAbsent(slice.getValue().modelId(), id -> new ArrayList<>()).add(date);
    }
    List<RegistryEntry> entries = history.entries();
    for (int i = 0; i < entries.size(); i++) {
      RegistryEntry entry = entries.get(i);
      // Of a row of days with nothing to learn from, the last says it all.
      if (entry.modelId() == null
          && i + 1 < entries.size()
          && entries.get(i + 1).modelId() == null) {
        continue;
      }
      console.say(
          Words.format(
              "%s  %-11s  %s",
              Words.minute(entry.recordedAt(), pipeline.timezone()),
              Words.lowerCase(entry.action()).replace('_', ' '),
              Objects.requireNonNullElse(entry.modelId(), "as of " + entry.asOfDate())));
      console.say("    why:     " + entry.reason());
      if (entry.training() != null && entry.modelId() != null) {
        console.say("    model:   " + entry.training().headline());
        if (scored.containsKey(entry.modelId())) {
          console.say("    scored:  " + Words.dates(scored.get(entry.modelId())));
        }
      }
    }
    console.say(
        view.liveModel()
            .map(live -> "Live: " + live.modelId() + ", for dates from " + live.asOfDate() + ".")
            .orElse("No model is live for today's features."));
    view.waitingModel()
        .ifPresent(model -> console.say("Waiting: " + model.modelId() + ", until it is promoted."));
  }
}
