package io.churnline.pipeline.yaml;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.Timing;

/** Checks that a campaign fits the rest of its pipeline. */
final class CampaignRules {
  private CampaignRules() {}

  static void check(Pipeline pipeline) {
    String treatment = pipeline.target().experiment().column();
    Settings.check(
        treatment == null || !treatment.equals(pipeline.source(pipeline.mainSource()).id()),
        "churn.treatment",
        "cannot also be the id");
    if (pipeline.campaign() == null) {
      return;
    }
    Settings.check(pipeline.churn() != null, "campaign", "is for churn, not amounts");
    Settings.check(
        pipeline.target().timing() == Timing.AHEAD,
        "campaign",
        "needs churn with a horizon, after which its picks are judged."
            + " For a past experiment in a customer table, set churn.treatment and churn.control");
    String sent = pipeline.campaign().sent();
    if (sent == null) {
      return;
    }
    String key = "campaign.sent";
    PipelineRules.requireSource(pipeline, key, sent);
    SourceSpec source = pipeline.source(sent);
    Settings.check(
        source.kind() == SourceSpec.Kind.EVENTS || source.kind() == SourceSpec.Kind.DAILY,
        key,
        "must name a source of events: a record with an id and a time for each contact");
    Settings.check(
        pipeline.sources().size() > 1 && !Boolean.TRUE.equals(source.activity()),
        key,
        "must name a source of its own, since being contacted is no activity");
  }
}
