package io.churnline.connector.file;

import io.churnline.connector.spi.BadFileException;
import io.churnline.support.Suggestions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.Collections;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.input.ProxyInputStream;
import org.apache.hadoop.fs.FSDataInputStream;

/** A zip file, read by its directory so that a cut or a second file in it cannot go unseen. */
final class ZipArchive {
  static final String SIGNATURE = "PK\u0003\u0004";
  static final String EMPTY_SIGNATURE = "PK\u0005\u0006";

  private final ZipFile zip;

  ZipArchive(FSDataInputStream stored, long size) {
    try {
      zip = ZipFile.builder().setSeekableByteChannel(new Channel(stored, size)).get();
      // The library takes a directory that it cannot find for an empty one.
      if (!zip.getEntries().hasMoreElements() && startsWithEntry(stored)) {
        throw new ZipException();
      }
    } catch (IOException e) {
      throw new BadFileException("it is a zip archive or workbook that is damaged or cut short", e);
    }
  }

  private static boolean startsWithEntry(FSDataInputStream stored) throws IOException {
    byte[] start = new byte[SIGNATURE.length()];
    stored.readFully(0, start);
    return FileContent.startsWith(start, SIGNATURE);
  }

  boolean isWorkbook() {
    return zip.getEntry("[Content_Types].xml") != null || zip.getEntry("mimetype") != null;
  }

  /**
   * Opens the one data file. Closing the stream closes the archive.
   *
   * @param wanted its name, which is needed only if there are several
   */
  InputStream open(String wanted) throws IOException {
    List<String> names =
        Collections.list(zip.getEntries()).stream()
            .filter(entry -> !entry.isDirectory())
            .map(ZipArchiveEntry::getName)
            .filter(name -> !InputFiles.isHidden(name.replaceFirst("^\\./", "")))
            .toList();
    if (names.isEmpty()) {
      zip.close();
      return InputStream.nullInputStream();
    }
    if (names.size() > 1 && (wanted == null || !names.contains(wanted))) {
      String hint = Suggestions.forName(wanted == null ? "" : wanted, names);
      throw new BadFileException(
          "it holds " + names.size() + " files. Unpack it, or name one in format.entry. " + hint);
    }
    return new ProxyInputStream(
        checked(zip, zip.getEntry(names.size() == 1 ? names.get(0) : wanted))) {
      @Override
      public void close() throws IOException {
        try (zip) {
          super.close();
        }
      }
    };
  }

  /** The entry's bytes, which fail at their end unless they are those that were packed. */
  static InputStream checked(ZipFile zip, ZipArchiveEntry entry) throws IOException {
    if (!zip.canReadEntryData(entry)) {
      throw new BadFileException(
          "it needs a password, or is packed in an unusual way. Unpack it first");
    }
    CRC32 checksum = new CRC32();
    InputStream bytes = FileContent.limited(zip.getInputStream(entry), entry::getCompressedSize);
    return new ProxyInputStream(new CheckedInputStream(bytes, checksum)) {
      @Override
      protected void afterRead(int count) {
        if (count < 0 && checksum.getValue() != entry.getCrc()) {
          throw new BadFileException("it is damaged: its checksum is wrong. Copy it again");
        }
      }
    };
  }

  /** Lets the zip library seek in a file on any of Hadoop's file systems. */
  private record Channel(FSDataInputStream in, long size) implements SeekableByteChannel {
    @Override
    public int read(ByteBuffer target) throws IOException {
      byte[] bytes = new byte[target.remaining()];
      int count = in.read(bytes);
      target.put(bytes, 0, Math.max(count, 0));
      return count;
    }

    @Override
    public long position() throws IOException {
      return in.getPos();
    }

    @Override
    public SeekableByteChannel position(long position) throws IOException {
      in.seek(position);
      return this;
    }

    @Override
    public int write(ByteBuffer source) {
      throw new NonWritableChannelException();
    }

    @Override
    public SeekableByteChannel truncate(long length) {
      throw new NonWritableChannelException();
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
