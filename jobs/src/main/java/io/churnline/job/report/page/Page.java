package io.churnline.job.report.page;

import java.util.List;

/**
 * All that one report shows, as plain text and numbers. {@link Html} escapes it.
 *
 * @param subject what is predicted, in words
 * @param inputs fingerprint of all that the page was made from
 */
public record Page(
    String pipeline, String date, String subject, String inputs, List<Section> sections) {}
