import java.nio.file.Path;
import java.time.LocalDate;
import org.mobilitydata.gtfsvalidator.input.CountryCode;
import org.mobilitydata.gtfsvalidator.runner.ApplicationType;
import org.mobilitydata.gtfsvalidator.runner.ValidationRunner;
import org.mobilitydata.gtfsvalidator.runner.ValidationRunnerConfig;
import org.mobilitydata.gtfsvalidator.util.VersionResolver;

/** Runs MobilityData's validator. The arguments are a feed, a folder for the report and a date. */
public class Validate {
  public static void main(String[] arguments) {
    var config =
        ValidationRunnerConfig.builder()
            .setGtfsSource(Path.of(arguments[0]).toUri())
            .setOutputDirectory(Path.of(arguments[1]))
            .setDateForValidation(LocalDate.parse(arguments[2]))
            .setCountryCode(CountryCode.forStringOrUnknown("CZ"))
            .setNumThreads(2)
            // The validator would otherwise ask an outside host for its newest version.
            .setSkipValidatorUpdate(true)
            .build();
    var status = new ValidationRunner(new VersionResolver(ApplicationType.CLI)).run(config);
    System.exit(status == ValidationRunner.Status.SUCCESS ? 0 : 1);
  }
}
