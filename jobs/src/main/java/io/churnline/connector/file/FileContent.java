package io.churnline.connector.file;

import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.Limits;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.function.LongSupplier;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdUtils;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.apache.commons.io.output.TaggedOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;

/** The bytes of a file, unpacked. Its first bytes say how it is packed; its name does not. */
final class FileContent {
  static final int HEAD_BYTES = 256 * 1024;
  private static final int BUFFER_BYTES = 64 * 1024;

  private static final int MAGIC_BYTES = 5;
  private static final String GZIP_PADDING = "\0\r\n";

  private final InputFile file;
  private final String entry;
  private final Configuration conf;
  private byte[] head;

  /**
   * @param entry which file to take from a zip archive; null when it holds only one
   */
  FileContent(InputFile file, String entry, Configuration conf) {
    this.file = file;
    this.entry = entry;
    this.conf = conf;
  }

  InputFile file() {
    return file;
  }

  Configuration conf() {
    return conf;
  }

  byte[] head() throws IOException {
    if (head == null) {
      try (InputStream in = open()) {
        head = in.readNBytes(HEAD_BYTES);
      }
    }
    return head;
  }

  InputStream open() throws IOException {
    if (head != null && head.length < HEAD_BYTES) {
      return new ByteArrayInputStream(head);
    }
    FSDataInputStream stored = openStored();
    try {
      return unpacked(stored);
    } catch (IOException | RuntimeException e) {
      IOUtils.closeQuietly(stored);
      throw e;
    }
  }

  InputStream open(FilePart part) throws IOException {
    if (part.equals(FilePart.WHOLE)) {
      return open();
    }
    FSDataInputStream stored = openStored();
    stored.seek(part.start());
    return BoundedInputStream.builder()
        .setInputStream(stored)
        .setMaxCount(part.end() - part.start())
        .get();
  }

  FSDataInputStream openStored() throws IOException {
    Path path = new Path(file.uri());
    FileSystem files = path.getFileSystem(conf);
    // Hadoop cannot name the checksum file of a file with a colon in its name.
    return (files instanceof LocalFileSystem local ? local.getRaw() : files).open(path);
  }

  private InputStream unpacked(FSDataInputStream stored) throws IOException {
    BoundedInputStream counted = BoundedInputStream.builder().setInputStream(stored).get();
    InputStream in = new BufferedInputStream(counted, BUFFER_BYTES);
    in.mark(MAGIC_BYTES);
    byte[] magic = in.readNBytes(MAGIC_BYTES);
    in.reset();
    if (GzipCompressorInputStream.matches(magic, magic.length)) {
      InputStream gzip =
          GzipCompressorInputStream.builder()
              .setInputStream(in)
              .setDecompressConcatenated(true)
              .setOnMemberEnd(member -> skipPadding(in))
              .get();
      return limited(gzip, counted::getCount);
    }
    if (isBzip2(magic)) {
      return limited(new BZip2CompressorInputStream(in, true), counted::getCount);
    }
    if (ZstdUtils.matches(magic, magic.length)) {
      return limited(new ZstdCompressorInputStream(in), counted::getCount);
    }
    if (isZip(magic)) {
      ZipArchive archive = new ZipArchive(stored, file.size());
      if (!archive.isWorkbook()) {
        return archive.open(entry);
      }
      stored.seek(0);
      return stored;
    }
    return in;
  }

  /** Zeros or line breaks may end a gzip file. With more after them, they are a damaged member. */
  private static void skipPadding(InputStream in) throws IOException {
    in.mark(1);
    int next = in.read();
    if (GZIP_PADDING.indexOf(next) < 0) {
      in.reset();
      return;
    }
    while (GZIP_PADDING.indexOf(next) >= 0) {
      next = in.read();
    }
    if (next >= 0) {
      throw new IOException("Unexpected data after a valid .gz stream.");
    }
  }

  /** A copy on the local disk, for formats that are not read from start to end. */
  java.nio.file.Path spool() throws IOException {
    java.nio.file.Path copy = Files.createTempFile("churnline-", ".tmp");
    try (InputStream in = open();
        OutputStream out = new TaggedOutputStream(Files.newOutputStream(copy))) {
      in.transferTo(out);
      return copy;
    } catch (IOException | RuntimeException e) {
      Files.delete(copy);
      throw e;
    }
  }

  /** True if the bytes are stored as they are read, so that one can seek in them. */
  boolean isPlain() throws IOException {
    try (InputStream stored = openStored()) {
      byte[] magic = stored.readNBytes(MAGIC_BYTES);
      return !GzipCompressorInputStream.matches(magic, magic.length)
          && !isBzip2(magic)
          && !ZstdUtils.matches(magic, magic.length)
          && !isZip(magic);
    }
  }

  // The library looks only for "BZh", with which a header may start too.
  private static boolean isBzip2(byte[] magic) {
    return startsWith(magic, "BZh") && magic.length > 4 && (magic[4] == 0x31 || magic[4] == 0x17);
  }

  private static boolean isZip(byte[] magic) {
    return startsWith(magic, ZipArchive.SIGNATURE) || startsWith(magic, ZipArchive.EMPTY_SIGNATURE);
  }

  static InputStream limited(InputStream unpacked, LongSupplier packedBytes) {
    return new ProxyInputStream(unpacked) {
      private long total;

      @Override
      protected void afterRead(int count) {
        total += Math.max(count, 0);
        Limits.checkExpansion(total, packedBytes.getAsLong());
      }
    };
  }

  /** Each character of the signature stands for one byte. */
  static boolean startsWith(byte[] bytes, String signature) {
    byte[] expected = signature.getBytes(StandardCharsets.ISO_8859_1);
    return bytes.length >= expected.length
        && Arrays.equals(bytes, 0, expected.length, expected, 0, expected.length);
  }
}
