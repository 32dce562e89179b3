package io.churnline.job;

import io.churnline.support.Words;

/** The jobs, in their order. */
public enum Stage {
  INGEST(
      Gating.NONE,
      "Copy the records of new and changed files, and the rows of databases, into the lake."),
  CLEAN(Gating.AFTER, "Type, fill, filter and deduplicate the ingested records."),
  FEATURES(Gating.BEFORE, "Build features and labels."),
  TRAIN(Gating.BEFORE, "Train a model, if one is due."),
  SCORE(Gating.BEFORE, "Make the ranked list."),
  // No gate holds back the report: it is where a failed gate is shown.
  REPORT(
      Gating.NONE,
      "Check the published scores, and write the HTML report. The default date is the newest."),
  // Last, so that a database that is down costs no report.
  PUBLISH(
      Gating.BEFORE,
      "Deliver the newest list to the tables and files under 'publish'. The default date is the newest.");

  /** Where the quality gates come in. */
  public enum Gating {
    NONE,
    /** The job makes what the gates judge. */
    AFTER,
    /** The job gets only the dates that the gates let through. */
    BEFORE
  }

  public final Gating gating;
  public final String description;

  Stage(Gating gating, String description) {
    this.gating = gating;
    this.description = description;
  }

  /** Whether its work is done outside the lake. */
  public boolean leavesLake() {
    return this == PUBLISH;
  }

  public String command() {
    return Words.lowerCase(this);
  }
}
