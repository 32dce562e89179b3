package io.churnline.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.target.Membership;
import io.churnline.pipeline.target.Target;
import io.churnline.pipeline.time.Timing;
import io.churnline.pipeline.yaml.PipelineFile;
import java.util.Map;
import java.util.stream.Stream;

/** The settings that give each kind of target, for an event log with an amount or for a table. */
public final class Targets {
  public static final Map<Class<? extends Target>, String> SETTINGS =
      Map.of(
          Target.TableChurn.class,
          "churn: {label: left}",
          Target.TableAmount.class,
          "amount: {target: cost}",
          Target.EventChurn.class,
          "churn: {event: amount > 44, horizon: 3}",
          Target.InactivityChurn.class,
          "churn: {horizon: 3}",
          Target.PastChurn.class,
          "churn: {event: amount > 44, retrospective: true}",
          Target.FutureSpend.class,
          "amount: {sum: amount, horizon: 3}",
          Target.SubscriptionChurn.class,
          "churn: {subscription: log, horizon: 3}");

  /** A customer's records, beside another's who comes every day from March 1 to 6. */
  public static final String RECORDS =
      """
      one,2025-03-02,5
      one,2025-03-03,30
      one,2025-03-03,15
      one,2025-03-05,50
      one,2025-03-06,7
      """;

  /** That customer's label as of March 2, for each target that reads an event log. */
  public static final Map<Class<? extends Target>, Double> LABELS =
      Map.of(
          Target.EventChurn.class, 1.0,
          Target.InactivityChurn.class, 0.0,
          Target.PastChurn.class, 0.0,
          Target.FutureSpend.class, 95.0);

  private Targets() {}

  /** Fails for a kind of target that has no settings above. */
  public static Target of(Class<?> kind) {
    assertThat(SETTINGS.get(kind)).as("the settings for %s", kind).isNotNull();
    String settings = SETTINGS.get(kind);
    String time = settings.contains("label") || settings.contains("target") ? "" : ", time: at";
    if (settings.contains("subscription")) {
      time = ", start: began, end: ended";
    }
    String yaml = "name: p\nsources: {log: {path: in, id: user%s}}\n%s".formatted(time, settings);
    return new PipelineFile("/p.yaml", yaml, Map.of()).pipeline().target();
  }

  public static Stream<Class<?>> all() {
    return Stream.of(Target.class.getPermittedSubclasses());
  }

  public static Stream<Class<?>> withATimeAxis() {
    return all().filter(kind -> of(kind).timing() != Timing.NONE);
  }

  public static Stream<Class<?>> ofEventLogs() {
    return withATimeAxis().filter(kind -> of(kind).membership() instanceof Membership.Activity);
  }
}
