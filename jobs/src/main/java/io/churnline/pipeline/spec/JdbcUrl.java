package io.churnline.pipeline.spec;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.io.Serializable;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A database's address. It is shown and stored without its options, which may hold a secret. */
public final class JdbcUrl implements Serializable {
  private static final Pattern SECRET =
      Pattern.compile(
          "(?i)(?<=(?:pass|password|pwd|secret|token|key|key_base64|passphrase)=)[^&;,)]+");
  // As in //name:password@host, and in Oracle's name/password@host.
  private static final Pattern LOGIN =
      Pattern.compile("//[^/?;]*@|//[^/?;:\\[]*:(?!\\d+(?:[/?;,]|$)).*@|:thin:[^@]+@");

  private final String text;

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public JdbcUrl(String text) {
    Settings.check(
        !LOGIN.matcher(text).find(),
        "",
        "holds a user or password. Give them as user and password");
    Settings.check(
        text.startsWith("jdbc:"), "", "must start with jdbc:, as jdbc:postgresql://db/shop does");
    this.text = text;
  }

  public String reveal() {
    return text;
  }

  /** The values of its options that are named like secrets. */
  public List<String> secrets() {
    return SECRET.matcher(text).results().map(MatchResult::group).toList();
  }

  /**
   * What tells one database from another, for a fingerprint. Options count, since one may name the
   * database or the schema. Their order, the user and secrets do not.
   */
  public String identity() {
    return Stream.of(SECRET.matcher(text).replaceAll(Password.MASK).split("[?;&]", -1))
        .skip(1)
        .filter(option -> !option.matches("(?i)|(user|username|uid)=.*"))
        .filter(option -> !option.endsWith("=" + Password.MASK))
        .sorted()
        .reduce(toString(), (url, option) -> url + ";" + option);
  }

  @JsonValue
  @Override
  public String toString() {
    return SECRET.matcher(text.split("[?;]", -1)[0]).replaceAll(Password.MASK);
  }
}
