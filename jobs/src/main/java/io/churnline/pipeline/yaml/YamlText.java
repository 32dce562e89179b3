package io.churnline.pipeline.yaml;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.churnline.support.UsageException;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** The text of a pipeline file, as editors save it and people paste it. */
final class YamlText {
  // Text that is copied from a web page is indented with no-break spaces.
  private static final Pattern PASTED_SPACE = Pattern.compile("(?m)(?:^|(?<=[:-]))[ \u00a0]++");

  private YamlText() {}

  static String of(byte[] bytes, String location) {
    boolean wide = bytes.length > 1 && (bytes[0] & 0xfe) == 0xfe;
    String text = new String(bytes, wide ? UTF_16 : UTF_8);
    int bad = text.indexOf('\ufffd');
    if (bad >= 0) {
      int line = 1 + StringUtils.countMatches(text.substring(0, bad), '\n');
      throw new UsageException(
          location + ":" + line + ": this is not UTF-8. Save the file as UTF-8.");
    }
    return PASTED_SPACE.matcher(text).replaceAll(spaces -> " ".repeat(spaces.group().length()));
  }
}
