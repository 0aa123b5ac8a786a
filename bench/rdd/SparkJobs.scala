// The jobs of jobs.ts on Spark's RDDs. Arguments: job, text file, and a "records:partitions" for each run.
// Prints a line for each run: its milliseconds and its answer.
import org.apache.spark.{SparkConf, SparkContext}

object SparkJobs {
  def scramble(index: Int): Int = {
    val first = (index * 0x2c1b3c6d) & 0x7fffffff
    val second = ((first ^ (first >>> 15)) * 0x297a2d39) & 0x7fffffff
    second ^ (second >>> 15)
  }

  def run(sc: SparkContext, job: String, textPath: String, records: Int, partitions: Int): Double = {
    def indices = sc.parallelize(0 until records, partitions)
    def sumByKey(keys: Int) = indices
      .map(index => (scramble(index) % keys, index % 1000))
      .reduceByKey(_ + _)
      .map { case (key, total) => (key % 7).toDouble * total }
      .sum()

    job match {
      case "reduceByKey-few"  => sumByKey(1000)
      case "reduceByKey-many" => sumByKey(records / 10)
      case "join" =>
        val left = indices.map(index => (scramble(index), index % 1000))
        val right = indices.map(index => (scramble(records - 1 - index), index % 7))
        left.join(right).map { case (_, (a, b)) => (a * b).toDouble }.sum()
      case "sortBy" =>
        indices
          .map(index => (scramble(index), index % 1000))
          .sortBy(_._1)
          .mapPartitions { pairs =>
            var previous = -1
            var total = 0.0
            pairs.foreach { case (key, value) =>
              if (key > previous) total += value
              previous = key
            }
            Iterator(total)
          }
          .sum()
      case "wordCount" =>
        sc.textFile("file://" + textPath, partitions)
          .flatMap(_.split(' '))
          .map((_, 1))
          .reduceByKey(_ + _)
          .map { case (word, count) => word.length.toDouble * count + 1 }
          .sum()
    }
  }

  def main(args: Array[String]): Unit = {
    val conf = new SparkConf()
      .setAppName("rdd-benchmark")
      .set("spark.driver.host", "127.0.0.1")
      .set("spark.driver.bindAddress", "127.0.0.1")
      .set("spark.ui.enabled", "false")
      .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
      .set("spark.kryo.referenceTracking", "false")
      .set("spark.shuffle.compress", "false")
      .set("spark.shuffle.spill.compress", "false")
    val sc = new SparkContext(conf)
    for (setting <- args.drop(2)) {
      val Array(records, partitions) = setting.split(':').map(_.toInt)
      val start = System.nanoTime()
      val answer = run(sc, args(0), args(1), records, partitions)
      println(s"${(System.nanoTime() - start) / 1e6} ${answer.toLong}")
    }
    sc.stop()
  }
}
