import org.apache.spark.{SparkConf, SparkContext}
import org.apache.spark.mllib.linalg.distributed.{CoordinateMatrix, MatrixEntry}
import org.apache.spark.mllib.linalg.Vectors

/** Solves a system as x = V inverse(S) U' b with MLlib. The file has lines "row column value", with b as column -1. */
object SvdSolve {
  def solve(context: SparkContext, entries: Seq[MatrixEntry], b: Array[Double]): Array[Double] = {
    val size = b.length
    val matrix = new CoordinateMatrix(context.parallelize(entries, 2), size, size).toIndexedRowMatrix()
    matrix.rows.cache()
    val svd = matrix.computeSVD(size, computeU = true, rCond = 0)
    val projected = svd.U.rows
      .map(row => row.vector.toArray.map(_ * b(row.index.toInt)))
      .reduce((x, y) => x.zip(y).map { case (p, q) => p + q })
    svd.V.multiply(Vectors.dense(projected.zip(svd.s.toArray).map { case (p, s) => p / s })).toArray
  }

  def main(arguments: Array[String]): Unit = {
    val settings = new SparkConf().setMaster("local[2]").setAppName("svd").set("spark.ui.enabled", "false")
      .set("spark.driver.host", "127.0.0.1").set("spark.driver.bindAddress", "127.0.0.1")
    val context = new SparkContext(settings)
    val lines = scala.io.Source.fromFile(arguments(0)).getLines().map(_.split(' ')).toVector
    val (right, entries) = lines.map(f => MatrixEntry(f(0).toLong, f(1).toLong, f(2).toDouble)).partition(_.j < 0)
    val b = right.map(_.value).toArray

    val warmUp = 300
    solve(context, entries.filter(e => e.i < warmUp && e.j < warmUp), b.take(warmUp))
    val start = System.nanoTime()
    val x = solve(context, entries, b)
    val ms = (System.nanoTime() - start) / 1e6
    val lapack = dev.ludovic.netlib.lapack.LAPACK.getInstance().getClass.getSimpleName
    println(s"""{"ms": $ms, "lapack": "$lapack", "x": [${x.mkString(",")}]}""")
    context.stop()
  }
}
