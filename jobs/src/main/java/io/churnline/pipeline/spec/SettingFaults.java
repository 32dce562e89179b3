package io.churnline.pipeline.spec;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Collects the faults of settings that do not depend on one another, to report them together. */
public final class SettingFaults {
  private final Map<List<String>, SettingException> found = new LinkedHashMap<>();

  private final UnaryOperator<SettingException> wording;

  public SettingFaults() {
    this(UnaryOperator.identity());
  }

  /**
   * @param wording says a fault better, by what only the collector knows
   */
  public SettingFaults(UnaryOperator<SettingException> wording) {
    this.wording = wording;
  }

  public void add(SettingException fault) {
    for (SettingException each : fault.all()) {
      // Two checks may miss one column, and suggest different ones.
      String what =
          each instanceof UnknownColumnException unknown ? unknown.column() : each.problem();
      found.putIfAbsent(List.of(each.key(), what), wording.apply(each));
    }
  }

  public void add(String key, String problem) {
    add(new SettingException(key, problem));
  }

  /** Runs one check, and keeps what it throws. */
  public void check(Runnable check) {
    try {
      check.run();
    } catch (SettingException e) {
      add(e);
    }
  }

  /** The same for a check that gives a result. Empty if it fails. */
  public <T> Optional<T> attempt(Supplier<T> check) {
    try {
      return Optional.of(check.get());
    } catch (SettingException e) {
      add(e);
      return Optional.empty();
    }
  }

  /**
   * @throws SettingException the first fault, whose {@link SettingException#all} has the others
   */
  public void requireNone() {
    if (!found.isEmpty()) {
      SettingException first = found.values().iterator().next();
      List<SettingException> known = first.all();
      found.values().stream().filter(each -> !known.contains(each)).forEach(first::addSuppressed);
      throw first;
    }
  }
}
