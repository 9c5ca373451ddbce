package io.github.kafkalzw.cli.dictionary;

import picocli.CommandLine.Command;

/** Groups the commands that look after dictionaries. */
@Command(
    name = "dictionary",
    description = "List, check, back up, restore, retire and delete a cluster's dictionaries.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {"%nExample:", "  kafka-lzw dictionary list --bootstrap-server localhost:9092"},
    subcommands = {
      ListCommand.class,
      ShowCommand.class,
      CreateCommand.class,
      CheckCommand.class,
      UsageCommand.class,
      ExportCommand.class,
      ImportCommand.class,
      UseCommand.class,
      RetireCommand.class,
      DeleteCommand.class
    })
public final class DictionaryCommand {}
