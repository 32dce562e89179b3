package io.churnline.pipeline.target;

import java.util.List;

/** Who counts as a customer on a day. */
public sealed interface Membership {
  /** The sources whose ids are the customers, given those that show activity. */
  List<String> sources(List<String> activity);

  /** Whether someone can stay a customer with no activity at all. */
  boolean outlastsSilence();

  /** What their records are called. */
  String records();

  /** What to try when they seem to cover no whole horizon. */
  String adviceOnCoverage();

  /** Whoever has been seen lately. */
  record Activity() implements Membership {
    @Override
    public List<String> sources(List<String> activity) {
      return activity;
    }

    @Override
    public boolean outlastsSilence() {
      return false;
    }

    @Override
    public String records() {
      return "events";
    }

    @Override
    public String adviceOnCoverage() {
      return "If days with no records are normal for a source, set its missing_days: normal";
    }
  }

  /** Whoever has a period in force in this source. */
  record Billing(String source) implements Membership {
    @Override
    public List<String> sources(List<String> activity) {
      return List.of(source);
    }

    @Override
    public boolean outlastsSilence() {
      return true;
    }

    @Override
    public String records() {
      return "periods";
    }

    @Override
    public String adviceOnCoverage() {
      return "If the export reaches further, set sources." + source + ".through";
    }
  }
}
