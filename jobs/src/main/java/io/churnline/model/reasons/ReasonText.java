package io.churnline.model.reasons;

import io.churnline.model.card.Distribution;
import io.churnline.model.metrics.Figures;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import io.churnline.pipeline.columns.ReasonWording.Unit;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.LocalDate;
import org.apache.commons.lang3.StringUtils;

/**
 * Puts one feature's values into words, beside what is usual.
 *
 * @param usual how the latest training rows were spread
 * @param everyone what those rows are called, such as "customers"
 */
record ReasonText(FeatureInfo feature, Distribution usual, String everyone)
    implements Serializable {
  private static final int LONGEST_LEVEL = 60;
  private static final String AS_USUAL = " (as is usual)";

  /** For example "Thumbs Down on 14% of events in the last 4 weeks (usually 3%)". */
  String ofNumber(double value) {
    String typical = typical();
    if (Double.isNaN(value)) {
      return missing(typical);
    }
    String beside = isUsual(value) ? AS_USUAL : usually(typical);
    return around(withNoun(figure(value))) + beside;
  }

  /** For example "plan is basic (usually plus)". */
  String ofLevel(String level) {
    int commonest = usual.commonest();
    String typical =
        commonest >= 0 && usual.shares().get(commonest) >= 0.5
            ? shown(usual.levels().get(commonest))
            : null;
    if (level == null) {
      return missing(typical);
    }
    int index = usual.levels().indexOf(level);
    String beside;
    if (typical != null && index != commonest) {
      beside = usually(typical);
    } else {
      beside = index < 0 ? " (as for few " + everyone + ")" : asFor(usual.shares().get(index));
    }
    return around(shown(level)) + beside;
  }

  boolean isUsual(double value) {
    return !feature.categorical() && figure(value).equals(typical());
  }

  private String missing(String typical) {
    String beside =
        typical == null || usual.missing() >= 0.25 ? asFor(usual.missing()) : usually(typical);
    boolean silence = feature.topic().equals(ReasonWording.RECENCY) && feature.unit() == Unit.DAYS;
    return silence ? "never active" + asFor(usual.missing()) : name() + " is missing" + beside;
  }

  private String around(String value) {
    ReasonWording wording = feature.wording();
    return wording == null || wording.before() == null
        ? name() + " is " + value
        : wording.before() + value + wording.after();
  }

  private String name() {
    return feature.description().replace(FeatureInfo.TIME_UNIT, "");
  }

  private String shown(String level) {
    return StringUtils.abbreviate(feature.level(level), LONGEST_LEVEL);
  }

  private static String usually(String typical) {
    return typical == null ? "" : " (usually " + typical + ")";
  }

  private String asFor(double share) {
    return " (as for " + (share == 0 ? "few" : percent(share) + " of") + " " + everyone + ")";
  }

  // Codes have no middle. Null if training saw no value.
  private String typical() {
    if (usual.cuts().isEmpty()) {
      return null;
    }
    return figure(
        feature.unit() == Unit.CODE ? usual.cuts().get(usual.commonest()) : usual.median());
  }

  private String figure(double value) {
    if (feature.holdsTime()) {
      return LocalDate.ofEpochDay((long) Math.floor(value)).toString();
    }
    return switch (feature.unit()) {
      case NUMBER, MEANINGLESS -> rounded(value, Math.abs(value) < 1000 ? 2 : 0);
      case DAYS, EVENTS, TIMES -> rounded(value, Math.abs(value) < 10 ? 1 : 0);
      case SHARE -> percent(value);
      case CHANGE ->
          value == 0 ? "unchanged" : (value > 0 ? "up " : "down ") + rounded(Math.abs(value), 2);
      case YES_NO -> value == 0 ? "no" : "yes";
      case CODE -> FeatureInfo.code(Double.toString(value));
    };
  }

  private String withNoun(String figure) {
    boolean one = figure.equals("1");
    return switch (feature.unit()) {
      case DAYS -> figure + (one ? " day" : " days");
      case EVENTS -> figure + (one ? " event" : " events");
      case TIMES -> one ? "once" : figure + " times";
      default -> figure;
    };
  }

  private static String percent(double share) {
    return rounded(100 * share, 0) + "%";
  }

  /** To so many decimals at most, but never to 0 from a number that is not. */
  private static String rounded(double value, int decimals) {
    if (Math.abs(value) >= 1e15) {
      return Figures.of(value);
    }
    BigDecimal exact = BigDecimal.valueOf(value);
    // What a purchase and its refund leave of a sum is 0.
    boolean small = Math.abs(value) < Math.pow(10, -decimals) && Math.abs(value) > 1e-9;
    BigDecimal near =
        small ? exact.round(new MathContext(1)) : exact.setScale(decimals, RoundingMode.HALF_UP);
    StringBuilder text = new StringBuilder(near.stripTrailingZeros().toPlainString());
    // By hand, since a Formatter would take longer than the model.
    int whole = text.indexOf(".") < 0 ? text.length() : text.indexOf(".");
    for (int at = whole - 3; at > (near.signum() < 0 ? 1 : 0); at -= 3) {
      text.insert(at, ',');
    }
    return text.toString();
  }
}
