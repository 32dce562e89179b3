package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.time.LocalDate;
import java.util.Objects;

/**
 * Who is contacted each day, and who is left alone to compare with.
 *
 * @param start the first as-of date that gets picks
 * @param control the share of the picks that is left alone, at random
 * @param rest a customer picked on D is not picked again before D + rest; null for the horizon
 * @param sent the event source that says who was really contacted, or null
 */
public record CampaignSpec(LocalDate start, Double control, Integer rest, String sent)
    implements Serializable {

  public CampaignSpec {
    Settings.check(
        start != null, "start", "is required: the first date on which customers are picked");
    Settings.check(
        control == null || (control >= 0 && control < 1),
        "control",
        "must be a share from 0 up to but not including 1, such as 0.2, not " + control);
    Settings.between(rest, 1, 10 * Settings.MOST_DAYS, "rest");
    control = Objects.requireNonNullElse(control, 0.2);
  }

  public int restDays(int horizon) {
    return Objects.requireNonNullElse(rest, horizon);
  }
}
