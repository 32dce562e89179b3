package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.util.Objects;

/**
 * What counts as churn: a label column, a named event, or else no activity over the horizon.
 *
 * @param label a customer table's label column
 * @param positive the label's value for churn, where it is not True, Yes or 1
 * @param event SQL that is true for the event that ends a customer's life
 * @param source the source that holds that event; by default the first event log
 * @param horizon the label for D covers D+1 to D+horizon
 * @param retrospective label everyone seen up to D by whether they ever churned; predicts nothing
 * @param treatment a customer table's column that says what a past experiment gave each customer
 * @param control its value for those who were left alone
 * @param subscription the source of periods, whose stopping is churn
 * @param grace so many days after a period stops, a new one still makes it no churn
 * @param except SQL for the periods whose stopping gives no label
 */
public record ChurnSpec(
    String label,
    String positive,
    String event,
    String source,
    Integer horizon,
    boolean retrospective,
    String treatment,
    String control,
    String subscription,
    Integer grace,
    String except)
    implements Serializable {

  public static final int USUAL_GRACE = 7;

  public ChurnSpec {
    Settings.between(grace, 0, Settings.MOST_DAYS, "grace");
    if (subscription == null) {
      Settings.check(grace == null, "grace", "needs a subscription");
      Settings.check(except == null, "except", "needs a subscription");
    } else {
      Settings.check(
          label == null && event == null && !retrospective,
          "subscription",
          "does not go with label, event or retrospective");
      Settings.check(
          horizon != null, "horizon", "is required: the number of days that a prediction covers");
      grace = Objects.requireNonNullElse(grace, USUAL_GRACE);
    }
    Settings.between(horizon, 1, Settings.MOST_DAYS, "horizon");
    Settings.check(
        treatment == null || label != null,
        "treatment",
        "is for a customer table, and needs a label. Over time, use a campaign");
    Settings.check(
        treatment == null || !treatment.equals(label), "treatment", "cannot also be the label");
    Settings.check(
        treatment == null || control != null,
        "control",
        "is required with treatment: its value for those who were left alone");
    Settings.check(control == null || treatment != null, "control", "needs a treatment");
    if (label != null) {
      Settings.check(
          event == null && horizon == null && source == null && !retrospective,
          "label",
          "is for a customer table, and does not go with event, source, horizon or retrospective");
    } else {
      Settings.check(positive == null, "positive", "needs a label");
      Settings.check(source == null || event != null, "source", "needs an event");
      Settings.check(!retrospective || event != null, "retrospective", "needs an event");
      Settings.check(
          !retrospective || horizon == null, "horizon", "has no use in a retrospective label");
      Settings.check(
          retrospective || horizon != null,
          "horizon",
          "is required for events: the number of days that a prediction covers."
              + " For a customer table, set label instead");
    }
  }
}
