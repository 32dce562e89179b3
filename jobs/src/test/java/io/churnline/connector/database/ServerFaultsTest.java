package io.churnline.connector.database;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.spec.Database;
import io.churnline.pipeline.spec.JdbcUrl;
import io.churnline.support.DatabaseException;
import io.churnline.support.UsageException;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What servers' error codes and addresses are taken to mean. Nothing connects. */
class ServerFaultsTest {

  @ParameterizedTest
  @CsvSource({
    "08004, 1040, true",
    "42000, 1226, true",
    "42000, 1203, true",
    "42P05, 0, true",
    "42000, 1044, false",
    "28000, 1045, false"
  })
  void aBusyServerIsWorthARetryAndAWrongSettingIsNot(String state, int code, boolean passes) {
    Database database = new Database(new JdbcUrl("jdbc:mysql://db/shop"), null, null);

    assertThat(Session.failure(database, "Cannot read", new SQLException("no", state, code)))
        .isInstanceOf(passes ? DatabaseException.class : UsageException.class);
  }

  @ParameterizedTest
  @CsvSource({"42P01, true", "42S02, true", "42501, false", "58030, false", ", false"})
  void aMissingRightOrALostConnectionIsNoMissingTable(String state, boolean missing) {
    assertThat(new Dialect().isMissingTable(new SQLException("no", state))).isEqualTo(missing);
  }

  @Test
  void anAddressIsKnownByItsOptionsButNotByItsSecrets() {
    String crm = "jdbc:snowflake://account/?db=CRM&warehouse=S";

    assertThat(new JdbcUrl(crm + "&user=u&private_key_base64=abc=").identity())
        .isEqualTo(new JdbcUrl("jdbc:snowflake://account/?warehouse=S&db=CRM").identity())
        .isNotEqualTo(new JdbcUrl(crm.replace("CRM", "CRM_EU")).identity());
    assertThat(new JdbcUrl(crm + "&private_key_base64=abc=").secrets()).containsExactly("abc=");
  }
}
