package io.churnline.job.campaign;

import io.churnline.support.Counts;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The picks that a campaign's figures leave out or see in a new light, and why. */
final class UncountedPicks {
  enum Cause {
    OTHER_ID("Not counted: %s, made when the id was another column."),
    NO_CONTROLS("Not counted: %s, made while campaign.control was 0."),
    NO_LABEL("Not counted: %s, for which the data gives no label that can be trusted."),
    NO_CUSTOMER("Not counted: %s, whose ids the data no longer has as customers of that day."),
    EXCEPTED("Not counted: %s, who left by churn.except or were no customers on that day."),
    ERASED_CONTACT(
        "Erased with no known outcome, in the contact group: %s. The interval allows for any outcome."),
    ERASED_CONTROL(
        "Erased with no known outcome, among the controls: %s. The interval allows for any outcome."),
    OTHER_CHURN(
        "The meaning of churn has changed since %s. They are judged by today's meaning, and"
            + " counted once that label is known.");

    private final String sentence;

    Cause(String sentence) {
      this.sentence = sentence;
    }
  }

  private final Map<Cause, NavigableMap<LocalDate, Long>> picks = new EnumMap<>(Cause.class);

  void add(Cause cause, LocalDate date, long count) {
    if (count > 0) {
      picks.computeIfAbsent(cause, unused -> new TreeMap<>()).put(date, count);
    }
  }

  List<String> sentences() {
    List<String> sentences = new ArrayList<>();
    picks.forEach(
        (cause, byDate) -> {
          String count = Words.counted(Counts.total(byDate), "pick");
          sentences.add(cause.sentence.formatted(count + " of " + Words.dates(byDate.keySet())));
        });
    return sentences;
  }
}
