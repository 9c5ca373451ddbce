"""Prints a topic's values as text: spark_job.py BROKER TOPIC

Run it with spark-submit and Spark's Kafka package. The workers need kafka-lzw[kafka].
"""

import sys

from pyspark.sql import SparkSession
from pyspark.sql.functions import udf

import kafka_lzw

broker, topic = sys.argv[1:]
spark = SparkSession.builder.getOrCreate()

reader = kafka_lzw.Reader({"bootstrap.servers": broker})
decode = udf(lambda value: reader.decode(value), "binary")
rows = (
    spark.read.format("kafka")
    .option("kafka.bootstrap.servers", broker)
    .option("kafka.isolation.level", "read_committed")
    .option("subscribe", topic)
    .load()
    .withColumn("value", decode("value"))
)

for row in rows.select(rows.value.cast("string")).toLocalIterator():
    print(row.value)
